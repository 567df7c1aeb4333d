#!/bin/sh
# Starts and probes the two containers of a Redis pod: a server and a Sentinel.
# Usage, in the data folder: redis.sh server|sentinel [OPTION...], or redis.sh server-ready|sentinel-ready
#
# SELF is this pod among PODS, and with DOMAIN after it a pod's name is its host name.
set -u

self=$SELF$DOMAIN
hosts=$(for pod in $PODS; do echo "$pod$DOMAIN"; done)
server_port=${SERVER_PORT:-6379}
sentinel_port=${SENTINEL_PORT:-26379}
local_host=${LOCAL_HOST:-127.0.0.1}
# How long a server that has data waits for the others, before it starts regardless.
patience=$((12 * DOWN_AFTER_SECONDS))
# How long the kubelets may take to bring a changed Secret to every pod.
secret_delay=${SECRET_DELAY_SECONDS:-120}

read_password() { cat "$PASSWORD_FILE"; }
REDISCLI_AUTH=$(read_password) || exit
export REDISCLI_AUTH

# ask HOST PORT COMMAND... prints an answer, or nothing.
ask() {
	host=$1 port=$2
	shift 2
	timeout 5 redis-cli -e -h "$host" -p "$port" "$@" 2>/dev/null
}

# ask_local PORT COMMAND... has no timeout, whose helper process Redis would never reap.
ask_local() { redis-cli -e -h "$local_host" -p "$@" 2>/dev/null; }

# pause SECONDS fails once the server, which has taken this script's process, has ended.
pause() { sleep "$1" && kill -0 $$ 2>/dev/null; }

# matches TEXT PATTERN
matches() { printf '%s\n' "$1" | grep -Eq "$2"; }

# Prints a line for each Sentinel that answers, the newest view first:
# its epoch, the master, and the number of replicas that it has ever seen.
views() {
	for host in $hosts; do
		ask "$host" "$sentinel_port" sentinel master amf |
			awk 'NR % 2 { key = $0; next } { of[key] = $0 } END { if ("ip" in of) print of["config-epoch"], of["ip"], of["num-slaves"] }'
	done | sort -rn
}

# A replica has an empty log from its start, so a file marks the time until its first copy.
has_data() { [ ! -e never-synced ] && { [ -e appendonlydir ] || [ -e appendonly.aof ]; }; }

is_master() { matches "$(ask "$1" "$server_port" info replication)" '^role:master'; }

another_can_be_master() {
	for other in $hosts; do
		if matches "$(ask "$other" "$server_port" info replication)" '^(role:master|slave_priority:[1-9])'; then return 0; fi
	done
	return 1
}

# Sets master to the host that this server is to follow, or to its own. Else it fails, and sets reason.
choose_master() {
	views=$(views)
	master=$(echo "$views" | awk 'NR == 1 { print $2 }')
	reason="fewer than two Sentinels answer"
	[ "$(echo "$views" | grep -c .)" -ge 2 ] || return 1

	if [ "$master" != "$self" ]; then
		# After a restart replicas no longer know which of them is ahead, so the master gets time to return.
		reason="the master, $master, does not answer as one"
		is_master "$master" && return
	elif another_can_be_master; then
		# It may have writes that did not reach this disk, so the Sentinels get time to promote it.
		reason="this was the master, and a replica has yet to take over"
	elif has_data; then
		return
	else
		reason="this server is empty, so it becomes the master only if all three Sentinels say that there never was one"
		[ "$(echo "$views" | grep -c ' 0$')" -eq 3 ] && return
	fi
	has_data && [ $(($(date +%s) - started)) -ge "$patience" ]
}

# Lets Sentinels promote a new replica once it has a copy, on its disk too.
await_first_copy() {
	until info=$(ask_local "$server_port" info replication persistence) &&
		matches "$info" '^master_link_status:up' && ! matches "$info" '^aof_rewrite_(in_progress|scheduled):1'; do
		pause 1 || return
	done
	rm never-synced
	ask_local "$server_port" config set replica-priority 100 >/dev/null
}

# follow_password PORT FUNCTION takes up a changed Secret in three steps, so that pods
# never refuse each other: accept the new password, use it by FUNCTION, refuse the old one.
follow_password() {
	while pause "$DOWN_AFTER_SECONDS"; do
		new=$(read_password) && [ -n "$new" ] && [ "$new" != "$REDISCLI_AUTH" ] || continue
		ask_local "$1" acl setuser default ">$new" >/dev/null || continue
		REDISCLI_AUTH=$new
		echo "accepting the new password"
		sleep "$secret_delay"
		"$2" "$new" >/dev/null
		sleep "$secret_delay"
		ask_local "$1" acl setuser default resetpass ">$new" >/dev/null && echo "refusing the old password"
	done
}

server_uses() { ask_local "$server_port" config set masterauth "$1"; }

sentinel_uses() {
	ask_local "$sentinel_port" sentinel set amf auth-pass "$1"
	ask_local "$sentinel_port" sentinel config set sentinel-pass "$1"
}

server() {
	trap exit TERM
	started=$(date +%s) logged=
	until choose_master; do
		[ "$reason" = "$logged" ] || echo "waiting: $reason"
		logged=$reason
		sleep 1
		REDISCLI_AUTH=$(read_password)
	done

	if [ "$master" = "$self" ]; then
		echo "starting as the master"
		rm -f never-synced
	else
		echo "starting as a replica of $master"
		set -- "$@" --replicaof "$master" "$server_port"
		if ! has_data; then
			touch never-synced
			set -- "$@" --replica-priority 0
			await_first_copy &
		fi
	fi
	follow_password "$server_port" server_uses &
	exec redis-server --port "$server_port" --replica-announce-ip "$self" \
		--requirepass "$REDISCLI_AUTH" --masterauth "$REDISCLI_AUTH" "$@"
}

# Prints what this Sentinel knew before; without that, the master that the others know, or the first pod.
sentinel_state() {
	grep -Es '^sentinel (monitor|config-epoch|leader-epoch|current-epoch|known-[a-z]+) ' sentinel.conf && return
	master=$({ views; echo "$hosts" | sed 's/^/0 /'; } | awk 'NR == 1 { print $2 }')
	echo "sentinel monitor amf $master $server_port 2"
}

sentinel() {
	password=\"$(printf %s "$REDISCLI_AUTH" | sed 's/["\\]/\\&/g')\"
	umask 077
	# With an ID that follows from its name, a Sentinel that has lost its volume is not counted twice.
	cat >sentinel.conf.new <<-END || exit
		port $sentinel_port
		requirepass $password
		sentinel sentinel-pass $password
		sentinel myid $(echo "$self" | sha1sum | cut -c 1-40)
		sentinel resolve-hostnames yes
		sentinel announce-hostnames yes
		sentinel announce-ip $self
		$(sentinel_state)
		sentinel auth-pass amf $password
		sentinel down-after-milliseconds amf ${DOWN_AFTER_SECONDS}000
		sentinel failover-timeout amf $((3 * DOWN_AFTER_SECONDS))000
	END
	mv sentinel.conf.new sentinel.conf || exit
	follow_password "$sentinel_port" sentinel_uses &
	exec redis-server "$PWD/sentinel.conf" --sentinel "$@"
}

# A rollout goes on to the next pod once this one could take part in a failover.
server_ready() {
	[ ! -e never-synced ] && matches "$(ask_local "$server_port" info replication)" '^(role:master|master_link_status:up)'
}

sentinel_ready() {
	ask_local "$sentinel_port" sentinel ckquorum amf && matches "$(ask_local "$sentinel_port" info sentinel)" ',slaves=[2-9]'
}

command=$1
shift
case $command in
server | sentinel) "$command" "$@" ;;
server-ready) server_ready ;;
sentinel-ready) sentinel_ready ;;
*) echo "redis.sh has no command $command" >&2 && exit 2 ;;
esac
