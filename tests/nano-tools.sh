# shellcheck shell=bash
# Shared by the scripts that use the nanoFramework tools. They run in the repository's root.
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 MSBUILDDISABLENODEREUSE=1

# require_tools VARIABLE...: each must name something that exists.
require_tools() {
    local name
    for name in "$@"; do
        if [ ! -e "${!name:-}" ]; then
            echo "Set $name to an existing path; docs/nanoclr.md says to what." >&2
            exit 2
        fi
    done
}

# build_nfproj FOLDER [OPTION...]
build_nfproj() {
    dotnet msbuild "$1"/*.nfproj -p:NanoTools=true -p:Configuration=Release -verbosity:quiet -warnaserror "${@:2}" >&2
}

# run_image FOLDER COMMAND...: runs the command with the project's .pe files as its last arguments.
run_image() {
    local folder=$1
    shift
    "$@" "$folder"/bin/Release/*.pe
}
