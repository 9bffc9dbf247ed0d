# Drives $UNIT and its puppets. A unit that nothing names is unloaded when it stops, and forgets its result.
: > orders; heard=0; ctl start pin.target

ask() { echo "> $*"; ctl --no-block "$1" "${2:-$UNIT}"; }
tell() { echo "> $*"; echo "$*" >> orders; }
pass() { echo "> $*"; }
outlast() { sleep "$1"; }

who() { local name=?; [ "$1" = 0 ] && name=-; [ -e "pid.$1" ] && read -r name < "pid.$1"; printf -v "$2" %s "$name"; }
look() {
  local -A is; local key value file main control name alive=0
  while IFS== read -r key value; do is[$key]=$value; done < <(
    ctl show -p ActiveState,SubState,Result,MainPID,ControlPID,NRestarts,NFileDescriptorStore "$UNIT")
  who "${is[MainPID]}" main; who "${is[ControlPID]}" control
  for file in pid.*; do if [ -d "/proc/${file#pid.}" ]; then ((++alive)); elif [ -e "$file" ]; then rm "$file"; fi; done
  seen="${is[ActiveState]} ${is[SubState]} ${is[Result]} main=$main control=$control alive=$alive"
  seen+=" restarts=${is[NRestarts]} stored=${is[NFileDescriptorStore]}"
}

# see N STATE: waits until the puppets have said N more lines and the unit is in STATE. Prints what it then finds.
see() {
  local said seen deadline=$((SECONDS + 20))
  until mapfile -ts "$heard" said < trace; ((${#said[@]} >= $1)) && look && [ "$seen" = "$2" ]; do
    ((SECONDS < deadline)) || { look; printf '%s\n' "${said[@]}" "timed out: $seen"; exit; }
    sleep 0.05
  done
  (($1 == 0)) || printf '%s\n' "${said[@]:0:$1}" | sort
  ((heard += $1)); echo "$seen"
}

# finish: prints whatever was said that nothing waited for.
finish() { tail -n "+$((heard + 1))" trace; }
