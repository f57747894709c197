# shellcheck shell=sh
# Sourced by the launchers: finds a JDK 25, and runs the command with it.

is_jdk25() {
    [ -x "$1/bin/$tool" ] && [ -r "$1/release" ] || return 1
    while IFS='="' read -r key _ version _; do
        if [ "$key" = JAVA_VERSION ]; then
            [ "${version%%[!0-9]*}" -ge 25 ] 2>/dev/null
            return
        fi
    done <"$1/release"
    return 1
}

# Sets $jdk to one that has a tool: javac to build, or just java to run.
find_jdk() {
    tool=$1
    if [ -n "${STARQ_JAVA_HOME:-}" ]; then
        jdk=$STARQ_JAVA_HOME
        is_jdk25 "$jdk" && return
        echo "starq: STARQ_JAVA_HOME is $jdk, which is not a JDK 25 or later." >&2
    else
        on_path=$(command -v "$tool") || on_path=
        while [ -h "$on_path" ] && [ -e "$on_path" ]; do
            link=$(readlink "$on_path")
            case $link in /*) on_path=$link ;; *) on_path=${on_path%/*}/$link ;; esac
        done
        home=${HOME:-}
        for jdk in "${JAVA_HOME:-}" "${on_path%/bin/*}" /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /usr/local/*jdk* \
            /opt/* /opt/java/* "$home"/.sdkman/candidates/java/* "$home"/.jdks/* "$home"/.asdf/installs/java/* \
            "$home"/.local/share/mise/installs/java/* /Library/Java/JavaVirtualMachines/*/Contents/Home \
            "$home"/Library/Java/JavaVirtualMachines/*/Contents/Home \
            /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home; do
            is_jdk25 "$jdk" && return
        done
        echo "starq: no JDK 25 or later was found." >&2
    fi
    echo "Install one, such as Temurin 25 from https://adoptium.net or the package openjdk-25-jdk." >&2
    echo "If it lies in an unusual place, set STARQ_JAVA_HOME to it." >&2
    exit 1
}

# The JVM refuses two collectors, so ours steps back if the user has named another.
collector() {
    for option in ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-} ${STARQ_JAVA_OPTS:-}; do
        case $option in -XX:+UseG1GC | -XX:+UseParallelGC | -XX:+UseZGC | -XX:+UseShenandoahGC | -XX:+UseEpsilonGC)
            echo -XX:-UseSerialGC
            return
            ;;
        esac
    done
    echo -XX:+UseSerialGC
}

# Becomes the command: launch OPTIONS_FILE CLASS_ARCHIVE JAR ARGUMENT... The class archive need not exist.
launch() {
    options=$1 archive=$2 jar=$3
    shift 3
    terminal=false
    [ -t 2 ] && [ "${TERM:-dumb}" != dumb ] && terminal=true
    # In an ASCII locale, Java cannot name a file that has other letters.
    case $(locale charmap 2>/dev/null) in '' | ANSI_X3.4-1968 | *ASCII) export LC_ALL=C.UTF-8 ;; esac
    # Huge pages, which the GNU C library then asks for, make fresh memory off the heap several times cheaper.
    export GLIBC_TUNABLES="${GLIBC_TUNABLES:-glibc.malloc.hugetlb=1}"
    # shellcheck disable=SC2086 # A list of words.
    exec "$jdk/bin/java" "@$options" "$(collector)" ${archive:+"-XX:SharedArchiveFile=$archive"} "-Dstarq.terminal=$terminal" \
        ${STARQ_JAVA_OPTS:-} -jar "$jar" "$@"
}
