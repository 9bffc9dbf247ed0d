/** Among the candidates, this line asks the shell to offer files too. */
export const FILES = '(files)';

// Bash breaks words at =, : and @, so the script splits the line itself, and cuts each answer down to bash's word.
// Without -r, `read` removes the backslashes that quote a name. The added _ keeps an empty last word.
const bash = `# Completion for tend. Load it with: source <(tend completion bash)
_tend() {
  local line=\${COMP_LINE:0:COMP_POINT} word words candidate scope=()
  read -a words <<<"\${line}_"
  words[-1]=\${words[-1]%_}
  for word in "\${words[@]}"; do [[ $word == --user || $word == --system ]] && scope=("$word"); done
  local typed=\${line##*[[:blank:]]}
  local kept=\${typed%"$2"}
  COMPREPLY=()
  while IFS=$'\\t' read -r candidate _; do
    if [[ $candidate == '${FILES}' ]]; then
      compopt -o default
    else
      printf -v candidate %q "$candidate"
      COMPREPLY+=("\${candidate#"$kept"}")
    fi
  done < <("\${1/#\\~/$HOME}" complete-words "\${scope[@]}" -- "\${words[@]:1}" 2>/dev/null)
}
complete -F _tend tend`;

// From fpath, zsh runs the whole file as the function _tend, which must then answer at once.
const zsh = `#compdef tend
# Completion for tend. Load it, after compinit, with: source <(tend completion zsh)
_tend() {
  local line word found=1
  local -a candidates scope=(\${(M)words:#--(user|system)})
  for line in \${(f)"$(\${(Q)~words[1]} complete-words $scope -- "\${(@Q)words[2,CURRENT-1]}" "\${(Q)PREFIX}" 2>/dev/null)"}; do
    if [[ $line == '${FILES}' ]]; then
      compset -P '--*='
      _files && found=0
    else
      word=\${\${\${line%%$'\\t'*}//\\\\/\\\\\\\\}//:/\\\\:}
      [[ $line == *$'\\t'* ]] && word+=:\${line#*$'\\t'}
      candidates+=("$word")
    fi
  done
  _describe tend candidates && found=0
  return found
}
if [[ $funcstack[1] == _tend ]]; then _tend "$@"; else compdef _tend tend; fi`;

export const completionScripts: ReadonlyMap<string, string> = new Map(Object.entries({ bash, zsh }));
