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
		e.add(redisFindings(server, &options)...)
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

func redisFindings(s redisconn.Server, options *redisconn.Options) []Finding {
	about := Finding{Check: CheckRedis, Subject: s.Addr}
	switch {
	case s.Mode == "sentinel":
		return []Finding{about.with(Failed, "is a Sentinel", "list it under redis.sentinel.addresses, not as redis.url")}
	case s.Mode == "cluster" && len(options.Cluster) == 0:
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
	findings = append(findings, durabilityFindings(about, s, options.Durability)...)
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
	if s.Memory.Max == 0 {
		return nil
	}
	percent := 100 * s.Memory.Used / s.Memory.Max
	usage := fmt.Sprintf("uses %d%% of its maxmemory of %.1f MiB", percent, float64(s.Memory.Max)/(1<<20))
	switch {
	case percent >= fullPercent:
		return []Finding{about.with(Failed, "is full: it "+usage+", at which it refuses registrations and sessions", roomFix)}
	case percent >= nearlyFullPercent:
		return []Finding{about.with(Warning, usage, roomFix)}
	}
	return nil
}

func durabilityFindings(about Finding, s redisconn.Server, d redisconn.Durability) []Finding {
	switch {
	case s.Shortfall != nil:
		return []Finding{about.with(Failed, s.Shortfall.Error(), durabilityFix(s, d))}
	case d.Replicas == 0 && s.Replicas > 0:
		return []Finding{about.with(Warning, "has replicas that no write waits for, so a failover loses the last sessions and registrations",
			"set redis.durability.replicas")}
	case d.IsZero():
		return nil
	}
	detail := fmt.Sprintf("meets redis.durability: %d of its %d replicas must confirm each write", d.Replicas, s.Replicas)
	if d.Fsync {
		detail += ", and it is synced to disk"
	}
	return []Finding{about.ok(detail)}
}

func durabilityFix(s redisconn.Server, d redisconn.Durability) string {
	switch text := s.Shortfall.Error(); {
	case strings.Contains(text, "NOPERM"):
		return redisFix(s.Shortfall)
	case strings.Contains(text, "7.2"):
		return "upgrade Redis, or leave redis.durability.fsync out"
	case s.Replicas < d.Replicas:
		return fmt.Sprintf("it has %d replicas: start more, or lower redis.durability.replicas", s.Replicas)
	case d.Fsync:
		return "set appendonly yes and appendfsync always on the master and its replicas"
	}
	return "find what holds its replicas up, such as a full synchronisation; or raise redis.timeout"
}
