package doctor

import (
	"context"
	"fmt"
	"strings"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

func (e *checker) checkRedis(ctx context.Context) {
	cfg := &e.Config.Redis
	if !cfg.Configured() {
		return // the configuration has a warning for that
	}
	about := Finding{Check: CheckRedis}
	options, err := cfg.Options(zap.NewNop())
	if err != nil {
		e.add(about.with(Failed, err.Error(), "correct that key, or the file that it names"))
		return
	}
	servers, err := redisconn.Inspect(ctx, options)
	if err != nil {
		e.add(about.with(Failed, err.Error(), redisFix(err)))
	}
	for _, server := range servers {
		e.add(redisFindings(server, len(options.Cluster) > 0)...)
	}
}

// redisFix goes by the text, which is all that an error keeps of its cause.
func redisFix(err error) string {
	for _, c := range []struct{ text, fix string }{
		{"NOPERM", "give redis.username the permissions that docs/redis.md lists"},
		{"OOM", roomFix},
		{"NOAUTH", "set redis.password_file, and for an ACL user redis.username"},
		{"WRONGPASS", "correct redis.username, or the password in redis.password_file"},
		{"x509:", "put the servers' authority in redis.tls.ca, and call them by a name in their certificates"},
		{"tls:", "check that the servers speak TLS, and set redis.tls.cert and key if they want a client certificate"},
		{"cluster support disabled", "name a single server with redis.url, not redis.cluster"},
	} {
		if strings.Contains(err.Error(), c.text) {
			return c.fix
		}
	}
	return "start Redis, or correct its address under redis; if it wants TLS, set redis.tls"
}

func redisFindings(s redisconn.Server, asCluster bool) []Finding {
	about := Finding{Check: CheckRedis, Subject: s.Addr}
	switch {
	case s.Mode == "sentinel":
		return []Finding{about.with(Failed, "is a Sentinel", "list it under redis.sentinel.addresses, not as redis.url")}
	case s.Mode == "cluster" && !asCluster:
		return []Finding{about.with(Failed, "is a node of a Cluster", "list it under redis.cluster.addresses, not as redis.url")}
	case s.Role == "slave":
		return []Finding{about.with(Failed, "is a replica, which takes no writes", "name its master, or follow failovers with redis.sentinel")}
	}
	findings := []Finding{about.ok(fmt.Sprintf("version %s answers and runs scripts", s.Version))}
	switch s.EvictionPolicy {
	case "noeviction":
	case "":
		findings = append(findings, about.with(Skipped, "does not tell its eviction policy, which has to be noeviction", ""))
	default:
		findings = append(findings, about.with(Failed,
			fmt.Sprintf("has maxmemory-policy %s, so it loses contexts unnoticed when it is full", s.EvictionPolicy),
			"set maxmemory-policy noeviction on the server"))
	}
	findings = append(findings, memoryFindings(about, s)...)
	if s.AppendOnly == "0" {
		findings = append(findings, about.with(Warning,
			"has no append-only file, so a restart loses all sessions since its last snapshot", "set appendonly yes on the server"))
	}
	return findings
}

const roomFix = "raise maxmemory on the server; or find what fills it, such as the queue of a node that is away"

// A full server hovers just below its limit, as keys expire and clients leave.
const fullPercent, nearlyFullPercent = 95, 80

func memoryFindings(about Finding, s redisconn.Server) []Finding {
	if s.MaxMemory == 0 {
		return nil
	}
	percent := 100 * s.UsedMemory / s.MaxMemory
	usage := fmt.Sprintf("uses %d%% of its maxmemory of %.1f MiB", percent, float64(s.MaxMemory)/(1<<20))
	switch {
	case percent >= fullPercent:
		return []Finding{about.with(Failed, "is full: it "+usage+", at which it refuses registrations and sessions", roomFix)}
	case percent >= nearlyFullPercent:
		return []Finding{about.with(Warning, usage, roomFix)}
	}
	return nil
}
