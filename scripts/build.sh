# shellcheck shell=sh
# Sourced by the launchers of a checkout, which set $root and $jdk.

# Packages a module and those that it needs. Says nothing unless that fails.
# shellcheck disable=SC2154
build() {
    if ! command -v mvn >/dev/null 2>&1; then
        echo "starq: building needs Maven 3.8 or later; install the package maven." >&2
        exit 1
    fi
    module=$1
    shift
    if ! log=$(cd "$root" && JAVA_HOME=$jdk mvn -B -q -pl "$module" -am -Dquick -Dmaven.test.skip=true "$@" package 2>&1 </dev/null); then
        printf '%s\nstarq: the build failed.\n' "$log" >&2
        exit 1
    fi
}
