# shellcheck shell=bash
# SPDX-License-Identifier: BSD-2-Clause
# Bash completion for zpz, unzpz and zpzcat.

_zpz_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_zpz_reads_compressed() {
    local word
    [[ $1 == *unzpz* || $1 == *zpzcat* ]] && return
    for word in "${COMP_WORDS[@]:1}"; do
        [[ $word =~ ^(-[a-z0-9]*[dlt][a-z0-9]*|--(decompress|uncompress|list|members|recover|repair|test))$ ]] && return
    done
}

_zpz_offer_files() {
    local file
    compopt -o filenames 2>/dev/null
    while IFS= read -r file; do
        if [[ -d $file || $file =~ \.(zpz|tzpz|bzz|Z|taz)$ ]]; then COMPREPLY+=("$file"); fi
    done < <(compgen -f -- "$1")
}

_zpz() {
    local command=$1 word=$2 option=$3
    COMPREPLY=()

    # Bash makes three words of --option=value.
    [[ $word == = ]] && word=
    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}

    case $option in
    -m | --method)
        _zpz_offer 'regions bwt cm lpc lz77 lz77-zp lz77-opt lz77-opt-zp zp lzw huffman
            shannon-fano adaptive-huffman arithmetic rle bilevel bilevel-counts stored' "$word"
        ;;
    -F | --format) _zpz_offer 'zpz bzz compress tiff pdf gif' "$word" ;;
    -[Do] | --dictionary | --filelist | --files | --files0 | --members-from | --output | --patch-from)
        compopt -o default 2>/dev/null
        ;;
    --format-version) _zpz_offer '1 2 3' "$word" ;;
    --transforms) _zpz_offer 'auto none' "$word" ;;
    -b | --bits) _zpz_offer '{10..16}' "$word" ;;
    --code-size) _zpz_offer '{2..8}' "$word" ;;
    --early-change) _zpz_offer '0 1' "$word" ;;
    -[MST] | --block-size | --flush-timeout | --max-output | --maxdict | --member | --memlimit | \
        --range | --size | --split | --suffix | --threads) ;;
    *)
        if [[ $word == -* ]]; then
            _zpz_offer "$("$command" --long-help 2>/dev/null | grep -oE -e '--[a-z0-9-]+=?' | sort -u)" "$word"
            if [[ ${COMPREPLY[*]} == *= ]]; then compopt -o nospace 2>/dev/null; fi
        else
            # Where nothing is offered, Bash offers any file.
            compopt -o default 2>/dev/null
            if _zpz_reads_compressed "$command"; then _zpz_offer_files "$word"; fi
        fi
        ;;
    esac
    return 0
}

complete -F _zpz zpz unzpz zpzcat
