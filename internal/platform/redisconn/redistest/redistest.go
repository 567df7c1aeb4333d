// Package redistest runs real Redis set-ups on free loopback ports, and breaks
// them on request. [Start] serves any program; [New] wraps it for tests.
package redistest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// Setup is a way to run Redis.
type Setup string

// The set-ups.
const (
	// Standalone is one server.
	Standalone Setup = "standalone"
	// Sentinel is a master, its replica, and a Sentinel.
	Sentinel Setup = "sentinel"
	// Cluster is three masters, each with a replica.
	Cluster Setup = "cluster"
)

// Config says what to start. The zero value is one plain server without persistence.
type Config struct {
	Setup Setup
	// AOF makes each write durable before it is answered.
	AOF bool
	// ACL requires passwords, and gives the router a user with only [Permissions].
	ACL bool
	// TLS requires TLS with a client certificate.
	TLS bool
	// Recent runs the server that $AMF_ROUTER_RECENT_REDIS names, of version 7.2 or later.
	Recent bool
}

// Redis is a running set-up. Its methods must not be called concurrently.
type Redis struct {
	config   Config
	dir      string
	security security
	servers  []*Server // those with data
	sentinel *Server
}

// Start runs redis-server from PATH, and returns when the set-up takes writes.
func Start(ctx context.Context, config Config) (_ *Redis, err error) {
	r := &Redis{config: config}
	if r.dir, err = os.MkdirTemp("", "redistest"); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			r.Close()
		}
	}()
	if r.security, err = newSecurity(config, r.dir); err != nil {
		return nil, err
	}
	switch cmp.Or(config.Setup, Standalone) {
	case Standalone:
		_, err = r.addServer(ctx)
	case Sentinel:
		err = r.startSentinel(ctx)
	case Cluster:
		err = r.startCluster(ctx)
	default:
		err = errors.New("no such set-up")
	}
	if err != nil {
		return nil, fmt.Errorf("start Redis (%s): %w", config.Setup, err)
	}
	return r, nil
}

// Close kills all servers and removes their files.
func (r *Redis) Close() {
	for _, server := range append(slices.Clone(r.servers), r.sentinel) {
		if server != nil {
			server.Kill()
		}
	}
	_ = os.RemoveAll(r.dir) // it is below the temporary folder
}

// Options returns how a router reaches the set-up.
func (r *Redis) Options() redisconn.Options {
	options := redisconn.Options{TLS: r.security.tls}
	if r.config.ACL {
		options.Username, options.Password = routerUser, r.security.routerPassword
	}
	switch r.config.Setup {
	case Sentinel:
		options.Sentinel = redisconn.Sentinel{Master: masterName, Addresses: []string{r.sentinel.Addr()}, Password: r.security.adminPassword}
	case Cluster:
		for _, server := range r.servers {
			options.Cluster = append(options.Cluster, server.Addr())
		}
	default:
		options.URL = "redis://" + r.servers[0].Addr()
	}
	return options
}

// Addrs returns the host:port of every server, and of the Sentinel.
func (r *Redis) Addrs() (addresses []string) {
	for _, server := range append(slices.Clone(r.servers), r.sentinel) {
		if server != nil {
			addresses = append(addresses, server.Addr())
		}
	}
	return addresses
}

// Masters returns the running servers that take writes.
func (r *Redis) Masters(ctx context.Context) []*Server {
	return slices.DeleteFunc(slices.Clone(r.servers), func(s *Server) bool { return s.Info(ctx, "role") != "master" })
}

// Keys returns the keys of all masters, sorted.
func (r *Redis) Keys(ctx context.Context) ([]string, error) {
	var all []string
	for _, master := range r.Masters(ctx) {
		keys, err := master.Do(ctx, "keys", "*").StringSlice()
		if err != nil {
			return nil, err
		}
		all = append(all, keys...)
	}
	slices.Sort(all)
	return all, nil
}

// target returns the master that the next fault hits.
func (r *Redis) target(ctx context.Context) (*Server, error) {
	masters := r.Masters(ctx)
	if len(masters) == 0 {
		return nil, errors.New("no master is running")
	}
	return masters[len(masters)-1], nil
}

// Flush empties one master.
func (r *Redis) Flush(ctx context.Context) error {
	target, err := r.target(ctx)
	if err != nil {
		return err
	}
	return target.Do(ctx, "flushall").Err()
}

// Restart kills a master and starts it again. Without AOF it comes back empty.
func (r *Redis) Restart(ctx context.Context) error {
	target, err := r.target(ctx)
	if err != nil {
		return err
	}
	target.Kill()
	return target.Start(ctx)
}

// FailOver kills a master, waits until its replica has taken over, and brings
// it back as a replica. On one machine that rarely loses a write.
func (r *Redis) FailOver(ctx context.Context) error {
	target, err := r.replicatedTarget(ctx)
	if err != nil {
		return err
	}
	return r.replace(ctx, target)
}

// FailOverBehind is [Redis.FailOver] to a replica that has missed the master's last writes.
func (r *Redis) FailOverBehind(ctx context.Context, lag time.Duration) error {
	target, err := r.replicatedTarget(ctx)
	if err != nil {
		return err
	}
	relink, err := r.CutReplicas(ctx)
	if err != nil {
		return err
	}
	time.Sleep(lag)
	target.Kill()
	return errors.Join(relink(), r.replace(ctx, target))
}

// replicatedTarget returns a master whose replica is fit to take over.
func (r *Redis) replicatedTarget(ctx context.Context) (*Server, error) {
	if r.config.Setup != Sentinel && r.config.Setup != Cluster {
		return nil, errors.New("a standalone server has no replica")
	}
	if err := r.awaitReplicas(ctx); err != nil {
		return nil, err
	}
	return r.target(ctx)
}

// replace kills a master, and starts it again once its replica has taken over.
func (r *Redis) replace(ctx context.Context, target *Server) error {
	target.Kill()
	if err := await(ctx, "a replica to take over", func() bool { return 2*len(r.Masters(ctx)) == len(r.servers) }); err != nil {
		return err
	}
	var demotion []string
	if r.config.Setup == Sentinel {
		demotion = []string{"--replicaof", loopback, r.Masters(ctx)[0].port}
	}
	if err := target.Start(ctx, demotion...); err != nil {
		return err
	}
	return r.awaitReplicas(ctx)
}

// awaitReplicas waits until each master has a replica that is fit to take over.
func (r *Redis) awaitReplicas(ctx context.Context) error {
	return await(ctx, "replicas to be in step", func() bool {
		linked := 0
		for _, server := range r.servers {
			if server.Info(ctx, "master_link_status") == "up" {
				linked++
			}
		}
		return 2*linked == len(r.servers) && r.agreed(ctx)
	})
}

func (r *Redis) agreed(ctx context.Context) bool {
	if r.config.Setup == Sentinel {
		return r.sentinelAgrees(ctx)
	}
	return r.clusterAgrees(ctx)
}

// changeTimeout bounds each wait for a set-up to change.
const changeTimeout = time.Minute

func await(ctx context.Context, what string, holds func() bool) error {
	ctx, cancel := context.WithTimeout(ctx, changeTimeout)
	defer cancel()
	for pause := 2 * time.Millisecond; !holds(); pause = min(2*pause, 100*time.Millisecond) {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return fmt.Errorf("waiting for %s: %w", what, ctx.Err())
		}
	}
	return nil
}

func (r *Redis) adminOptions(addr string) redis.Options {
	return redis.Options{
		Addr: addr, Password: r.security.adminPassword, TLSConfig: r.security.tls,
		Protocol: 2, DisableIdentity: true, MaxRetries: -1, DialerRetries: 1, ReadTimeout: changeTimeout, ContextTimeoutEnabled: true,
	}
}
