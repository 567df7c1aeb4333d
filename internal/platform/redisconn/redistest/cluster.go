package redistest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	clusterMasters = 3
	hashSlots      = 16384
)

func (r *Redis) startCluster(ctx context.Context) error {
	for i := range 2 * clusterMasters {
		server, err := r.addServer(ctx, "cluster-enabled yes", fmt.Sprint("cluster-node-timeout ", downAfter),
			"cluster-replica-validity-factor 0", "cluster-allow-replica-migration no", "repl-ping-replica-period 1")
		if err != nil {
			return err
		}
		if err := r.join(ctx, server, i); err != nil {
			return err
		}
	}
	for i, replica := range r.servers[clusterMasters:] {
		id := r.servers[i].Do(ctx, "cluster", "myid").Val()
		err := await(ctx, "a node to know its master", func() bool { return replica.Do(ctx, "cluster", "replicate", id).Err() == nil })
		if err != nil {
			return err
		}
	}
	return r.awaitReplicas(ctx)
}

// join gives the server of that number its slots, and introduces it to those before.
func (r *Redis) join(ctx context.Context, server *Server, number int) error {
	commands := [][]any{{"cluster", "set-config-epoch", number + 1}}
	if number < clusterMasters {
		slots := []any{"cluster", "addslots"}
		for slot := number * hashSlots / clusterMasters; slot < (number+1)*hashSlots/clusterMasters; slot++ {
			slots = append(slots, slot)
		}
		commands = append(commands, slots)
	}
	for _, earlier := range r.servers[:number] {
		commands = append(commands, []any{"cluster", "meet", loopback, earlier.port})
	}
	for _, command := range commands {
		if err := server.Do(ctx, command...).Err(); err != nil {
			return fmt.Errorf("CLUSTER %s: %w", command[1], err)
		}
	}
	return nil
}

// clusterAgrees reports whether every node sees all others in their roles, and none as failed.
func (r *Redis) clusterAgrees(ctx context.Context) bool {
	for _, server := range r.servers {
		info, _ := server.Do(ctx, "cluster", "info").Text()
		nodes, _ := server.Do(ctx, "cluster", "nodes").Text()
		if !strings.Contains(info, "cluster_state:ok") || strings.Count(nodes, "slave ") != clusterMasters || strings.Contains(nodes, "fail") {
			return false
		}
	}
	return true
}

// MoveSlot migrates the slot of a key to another master of a Cluster. It moves one
// key at a time, and stays for a while with half of them moved.
func (r *Redis) MoveSlot(ctx context.Context, key string, stay time.Duration) error {
	masters := r.Masters(ctx)
	at := slices.IndexFunc(masters, func(s *Server) bool { return s.Do(ctx, "exists", key).Err() == nil })
	if at < 0 || r.config.Setup != Cluster {
		return fmt.Errorf("no master of a Cluster serves %s", key)
	}
	masters = slices.Concat(masters[at+1:], masters[:at+1]) // the new owner first, and the old one last
	to, from := masters[0], masters[len(masters)-1]
	slot := from.Do(ctx, "cluster", "keyslot", key).Val()
	setSlot := func(on *Server, state string, other *Server) error {
		return on.Do(ctx, "cluster", "setslot", slot, state, other.Do(ctx, "cluster", "myid").Val()).Err()
	}
	err := errors.Join(setSlot(to, "importing", from), setSlot(from, "migrating", to))
	for ; err == nil; stay = 0 {
		var keys []string
		if keys, err = from.Do(ctx, "cluster", "getkeysinslot", slot, 1000).StringSlice(); len(keys) == 0 {
			break
		}
		for i, key := range keys {
			if i == len(keys)/2 {
				time.Sleep(stay)
			}
			err = errors.Join(err, from.Do(ctx, "migrate", loopback, to.port, key, 0, changeTimeout.Milliseconds()).Err())
		}
	}
	for _, master := range masters {
		if err == nil {
			err = setSlot(master, "node", to)
		}
	}
	return err
}
