# shellcheck shell=bash
# Completion for bash, and for zsh after bashcompinit. It reads the program's own help.

_kindling_section() {
    "$1" --help | sed -n "/^$2:/,/^\$/s/^  \([a-z-]*\) .*/\1/p"
}

# Prints the words that may come here. None leaves it to the shell, which offers files.
_kindling_words() {
    local program=$1 command=$2 previous=$3 current=$4 help value
    if [[ $COMP_CWORD -eq 1 ]]; then
        _kindling_section "$program" Commands
        return
    fi
    help=$("$program" help "$command")
    value=$(sed -nE "s/^  ${previous//[^a-z-]/_} ([^ ]+).*/\1/p" <<<"$help")
    if [[ $current == -* ]]; then
        sed -n 's/^  \(--[a-z-]*\).*/\1/p' <<<"$help"
    elif [[ $previous == --*policy ]]; then
        "$program" policies | sed -n 's/^\([a-z][a-z0-9-]*\)  .*/\1/p'
    elif [[ $previous == --* && -n $value ]]; then
        [[ $value != *"|"* ]] || tr '|' '\n' <<<"$value"
    elif [[ $help == "Usage: "*" $command WORKLOAD"* ]]; then
        _kindling_section "$program" Workloads
    fi
}

_kindling() {
    local current=${COMP_WORDS[COMP_CWORD]} word
    local listed=${current%"${current##*,}"} # the items of a list before the one being typed
    COMPREPLY=()
    while read -r word; do
        [[ $listed$word != "$current"* ]] || COMPREPLY+=("$listed$word")
    done < <(_kindling_words "${COMP_WORDS[0]/#\~/$HOME}" "${COMP_WORDS[1]}" \
        "${COMP_WORDS[COMP_CWORD - 1]}" "$current" 2>/dev/null)
}

complete -o default -F _kindling kindling
