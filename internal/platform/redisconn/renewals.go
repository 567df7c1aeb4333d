package redisconn

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	"strings"

	"github.com/redis/go-redis/v9"
)

// Renewals gives each new connection the present value of what may be renewed
// while the process runs. A function that is set replaces its field of [Options].
type Renewals struct {
	Password, SentinelPassword func() string
	TLS                        func() *tls.Config
}

// apply makes go-redis ask for them.
func (r *Renewals) apply(o *redis.UniversalOptions) {
	if username, fixed := o.Username, o.Password; r.Password != nil {
		o.CredentialsProvider = func() (string, string) { return username, cmp.Or(r.Password(), fixed) }
	}
	if timeout := o.DialTimeout; r.TLS != nil {
		o.Dialer = func(ctx context.Context, network, addr string) (net.Conn, error) {
			return (&tls.Dialer{NetDialer: &net.Dialer{Timeout: timeout}, Config: r.TLS()}).DialContext(ctx, network, addr)
		}
	}
	if username := cmp.Or(o.SentinelUsername, "default"); r.SentinelPassword != nil {
		// go-redis has no provider for Sentinels. It calls this hook for the
		// master too, whose connections have a name in place of an address.
		o.SentinelUsername, o.SentinelPassword = "", ""
		o.OnConnect = func(ctx context.Context, conn *redis.Conn) error {
			if strings.Contains(conn.String(), "FailoverClient") {
				return nil
			}
			return conn.AuthACL(ctx, username, r.SentinelPassword()).Err()
		}
	}
}

// passwords returns all that the text of an error must not hold.
func (r *Renewals) passwords(o *redis.UniversalOptions) func() []string {
	fixed := [...]string{o.Password, o.SentinelPassword}
	return func() []string {
		all := fixed[:]
		for _, current := range []func() string{r.Password, r.SentinelPassword} {
			if current != nil {
				all = append(all, current())
			}
		}
		return all
	}
}
