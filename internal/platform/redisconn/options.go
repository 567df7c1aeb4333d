package redisconn

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"
	"github.com/redis/go-redis/v9/maintnotifications"
)

// The defaults of [Options].
const (
	DefaultTimeout = time.Second
	DefaultPrefix  = "amf"
)

// Options says which Redis to use. Exactly one of URL, Sentinel and Cluster is set.
type Options struct {
	// URL is redis://[user:password@]host[:port][/database], the same with
	// rediss:// for TLS, or unix:///path.
	URL      string
	Sentinel Sentinel
	// Cluster is host:port of some nodes of a Redis Cluster.
	Cluster []string

	// Username and Password, when set, replace those of the URL.
	Username, Password string
	// TLS, when set, protects every connection, those to Sentinels too.
	TLS      *tls.Config
	Renewals Renewals

	// Timeout bounds a request, with its time in the queue and its retries.
	Timeout time.Duration
	// Prefix starts every key. Routers with different prefixes share nothing.
	Prefix string

	// Durability holds for all requests but those that are [Request.Unconfirmed].
	Durability Durability

	// Observe, when set, is told of each request as it ends. Operations are a
	// small fixed set of names. A missing key or a lost race is not an error.
	Observe func(operation string, took time.Duration, err error)
}

// Sentinel names a master, and the Sentinels that know where it is.
type Sentinel struct {
	Master             string
	Addresses          []string // host:port
	Username, Password string   // of the Sentinels themselves
}

// go-redis has one logger for the process, which writes to standard error.
// What matters of it reaches callers as errors.
func init() { logging.Disable() }

// resolve checks the options, and returns them in go-redis's terms.
func (o *Options) resolve() (redis.UniversalOptions, error) {
	resolved, err := o.resolveFixed()
	o.Renewals.apply(&resolved)
	return resolved, err
}

func (o *Options) resolveFixed() (redis.UniversalOptions, error) {
	resolved := redis.UniversalOptions{
		Addrs:            o.Sentinel.Addresses,
		MasterName:       o.Sentinel.Master,
		SentinelUsername: o.Sentinel.Username,
		SentinelPassword: o.Sentinel.Password,
		Username:         o.Username,
		Password:         o.Password,
		TLSConfig:        o.TLS,

		Protocol:                 2,
		DisableIdentity:          true,
		MaintNotificationsConfig: &maintnotifications.Config{Mode: maintnotifications.ModeDisabled},

		// Deadlines and retries are this package's.
		ContextTimeoutEnabled: true,
		DialTimeout:           o.Timeout,
		ReadTimeout:           o.Timeout + MaxBlock,
		WriteTimeout:          o.Timeout,
		MaxRetries:            -1,
		DialerRetries:         1,
	}
	if err := o.check(); err != nil {
		return resolved, err
	}
	if len(o.Cluster) > 0 {
		resolved.Addrs, resolved.IsClusterMode = o.Cluster, true
	}
	if o.URL != "" {
		return resolved, applyURL(&resolved, o.URL)
	}
	for i, address := range resolved.Addrs {
		if _, _, err := net.SplitHostPort(address); err != nil || strings.ContainsAny(address, "@/") {
			return resolved, fmt.Errorf("address number %d is not host:port", i+1)
		}
	}
	return resolved, nil
}

func (o *Options) check() error {
	setups := 0
	for _, given := range []bool{o.URL != "", o.Sentinel.Master != "", len(o.Cluster) > 0} {
		if given {
			setups++
		}
	}
	switch {
	case (o.Sentinel.Master == "") != (len(o.Sentinel.Addresses) == 0):
		return errors.New("a Sentinel set-up needs both the master's name and the Sentinels' addresses")
	case setups != 1:
		return errors.New("give exactly one of a URL, a Sentinel master and Cluster addresses")
	case strings.ContainsAny(o.Prefix, "{}"):
		return fmt.Errorf("the key prefix %q holds a brace, which would change the hash slot of every key", o.Prefix)
	case o.Durability.Replicas < 0:
		return fmt.Errorf("the number of replicas, %d, is negative", o.Durability.Replicas)
	case o.Timeout < 0:
		return fmt.Errorf("the timeout %v is negative", o.Timeout)
	}
	return nil
}

// applyURL never quotes the URL or the parser's error: a password that should
// have been escaped may be in any part of them.
func applyURL(resolved *redis.UniversalOptions, url string) error {
	parsed, err := redis.ParseURL(url)
	if err != nil || strings.ContainsAny(url, "?#") {
		return errors.New("the URL is not redis[s]://[user:password@]host[:port][/database] or unix:///path, with special characters percent-encoded")
	}
	resolved.Addrs, resolved.DB = []string{parsed.Addr}, parsed.DB
	resolved.Username = cmp.Or(resolved.Username, parsed.Username)
	resolved.Password = cmp.Or(resolved.Password, parsed.Password)
	resolved.TLSConfig = cmp.Or(resolved.TLSConfig, parsed.TLSConfig)
	return nil
}

// newClient returns a client with up to that many connections to each server.
func newClient(options redis.UniversalOptions, connections int) redis.UniversalClient {
	options.PoolSize, options.MaxActiveConns = connections, connections
	options.PipelinePoolSize = -1
	if !options.IsClusterMode {
		return redis.NewUniversalClient(&options)
	}
	cluster := options.Cluster()
	cluster.DisableRoutingPolicies = true // each of our commands names a key
	return redis.NewClusterClient(cluster)
}
