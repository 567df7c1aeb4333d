package redistest

import (
	"context"
	"fmt"
	"slices"
)

const (
	masterName = "amf"
	// downAfter is how many milliseconds of silence make a master count as dead.
	downAfter = 2000
)

func (r *Redis) startSentinel(ctx context.Context) error {
	master, err := r.addServer(ctx)
	if err != nil {
		return err
	}
	replica, err := r.addServer(ctx)
	if err != nil {
		return err
	}
	if err := replica.Do(ctx, "replicaof", loopback, master.port).Err(); err != nil {
		return err
	}
	directives := []string{
		fmt.Sprintf("sentinel monitor %s %s %s 1", masterName, loopback, master.port),
		fmt.Sprintf("sentinel known-replica %s %s %s", masterName, loopback, replica.port),
		fmt.Sprintf("sentinel down-after-milliseconds %s %d", masterName, downAfter),
		fmt.Sprintf("sentinel failover-timeout %s %d", masterName, 2*downAfter),
	}
	if r.config.ACL {
		directives = append(directives, fmt.Sprintf("sentinel auth-pass %s %s", masterName, r.security.adminPassword))
	}
	r.sentinel, err = r.launch(ctx, directives, "--sentinel")
	return err
}

// sentinelAgrees reports whether the Sentinel names the real master, and sees a healthy replica.
func (r *Redis) sentinelAgrees(ctx context.Context) bool {
	masters := r.Masters(ctx)
	named, _ := r.sentinel.Do(ctx, "sentinel", "get-master-addr-by-name", masterName).StringSlice()
	replicas, _ := r.sentinel.Do(ctx, "sentinel", "replicas", masterName).Slice()
	if len(masters) != 1 || !slices.Contains(named, masters[0].port) || len(replicas) != 1 {
		return false
	}
	replica, _ := replicas[0].([]any)
	flags := slices.Index(replica, "flags")
	return flags >= 0 && replica[flags+1] == "slave"
}
