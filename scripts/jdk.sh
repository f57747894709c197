# shellcheck shell=sh
# Sourced by the launchers: finds a JDK 25, and builds with it. They set $root to the checkout.

is_jdk25() {
    [ -x "$1/bin/javac" ] && [ -r "$1/release" ] || return 1
    while IFS='="' read -r key _ version _; do
        if [ "$key" = JAVA_VERSION ]; then
            [ "${version%%[!0-9]*}" -ge 25 ] 2>/dev/null
            return
        fi
    done <"$1/release"
    return 1
}

# Sets $jdk.
find_jdk() {
    if [ -n "${STARQ_JAVA_HOME:-}" ]; then
        jdk=$STARQ_JAVA_HOME
        is_jdk25 "$jdk" && return
        echo "starq: STARQ_JAVA_HOME is $jdk, which is not a JDK 25 or later." >&2
    else
        on_path=$(readlink -f "$(command -v javac)" 2>/dev/null) || on_path=
        home=${HOME:-}
        for jdk in "${JAVA_HOME:-}" "${on_path%/bin/javac}" /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /usr/local/*jdk* \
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

# Packages a module and those that it needs. Says nothing unless that fails.
# shellcheck disable=SC2154
build() {
    if ! command -v mvn >/dev/null 2>&1; then
        echo "starq: building needs Maven 3.8 or later; install the package maven." >&2
        exit 1
    fi
    module=$1
    shift
    if ! log=$(cd "$root" && JAVA_HOME=$jdk mvn -B -q -pl "$module" -am -Dmaven.test.skip=true "$@" package 2>&1 </dev/null); then
        printf '%s\nstarq: the build failed.\n' "$log" >&2
        exit 1
    fi
}
