# shellcheck shell=bash
# Bash completion for hufflane.

_hufflane_offer() {
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@")
}

_hufflane_files() {
  compopt -o filenames 2>/dev/null
  _hufflane_offer "$@"
}

_hufflane() {
  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]}
  # Bash splits --flag=value at the sign.
  if [[ $word == = ]]; then
    word=
  elif [[ $flag == = ]]; then
    flag=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  COMPREPLY=()
  case $flag in
    --model) _hufflane_offer -W "auto bytes planes repeats context pairs" -- "$word" ;;
    --type)
      _hufflane_offer -W "auto i8 u8 $(echo {i16,i24,i32,i64,u16,u32,u64,bf16,f16,f32,f64}{,be})" \
        -- "$word"
      ;;
    --format-version) _hufflane_offer -W "1 2 3" -- "$word" ;;
    --table) _hufflane_offer -W "adaptive global" -- "$word" ;;
    --format) _hufflane_offer -W "hfl pack" -- "$word" ;;
    -T | --threads | --range | --channels | --row | --record) ;;
    --output-dir) _hufflane_files -d -- "$word" ;;
    -o | --output | -D | --shared-table | --files-from) _hufflane_files -f -- "$word" ;;
    *)
      local decoding=' (-[a-zA-Z0-9]*[dtl][a-zA-Z0-9]*|--decompress|--test|--list|--range|--recover) '
      if [[ $word == -* ]]; then
        _hufflane_offer -W "--compress --decompress --test --list --range --benchmark --train
          --stdout --output --output-dir --recursive --files-from --force --keep --rm --no-sync
          --fast --best --model --type --table --shared-table --format --check --no-check --threads
          --channels --row --record --format-version --recover --to-stdout --no-name
          --quiet --verbose --progress --no-progress --json --help --version" -- "$word"
      elif [[ "${COMP_WORDS[*]}" =~ $decoding ]]; then
        _hufflane_files -d -- "$word"
        _hufflane_files -f -X '!*.[hH][fF][lL]' -- "$word"
        _hufflane_files -f -X '!*.z' -- "$word"
      else
        _hufflane_files -f -- "$word"
      fi
      ;;
  esac
}

# Where nothing is offered, as for a quoted name, the line editor completes file names itself.
complete -o default -F _hufflane hufflane
