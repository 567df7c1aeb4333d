package doctor_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/doctor"
)

func (c *rig) useRedis(o redisconn.Options) {
	c.Config.Redis = config.Redis{
		URL: config.NewSecret(o.URL), Cluster: config.Cluster{Addresses: o.Cluster},
		Sentinel: config.Sentinel{Master: o.Sentinel.Master, Addresses: o.Sentinel.Addresses, Password: config.NewSecret(o.Sentinel.Password)},
		Username: o.Username, Password: config.NewSecret(o.Password), Timeout: c.Config.Redis.Timeout,
	}
}

func TestRedisWithTheLeastPermissions(t *testing.T) {
	for setup, masters := range map[redistest.Setup]int{redistest.Standalone: 1, redistest.Sentinel: 1, redistest.Cluster: 3} {
		t.Run(string(setup), func(t *testing.T) {
			t.Parallel()
			c, redis := newRig(t), redistest.New(t, redistest.Config{Setup: setup, ACL: true, AOF: true})
			c.useRedis(redis.Options())
			found := 0
			for _, f := range c.expect(doctor.CheckRedis, doctor.OK, "runs scripts").Findings {
				if f.Check == doctor.CheckRedis && f.Status == doctor.OK {
					found++
				}
			}
			keys, err := redis.Keys(t.Context())
			c.Must(err)
			if found != masters || len(keys) > 0 {
				t.Errorf("got %d findings and left the keys %q, want %d and none", found, keys, masters)
			}
		})
	}
}

func TestRedisThatLosesData(t *testing.T) {
	c, redis := newRig(t), redistest.New(t, redistest.Config{})
	c.useRedis(redis.Options())
	c.Must(redis.Masters(t.Context())[0].Do(t.Context(), "CONFIG", "SET", "maxmemory-policy", "allkeys-lru").Err())
	report := c.expect(doctor.CheckRedis, doctor.Failed, "allkeys-lru", "set maxmemory-policy noeviction")
	c.expectIn(report, doctor.CheckRedis, doctor.Warning, "set appendonly yes")
}

func TestRedisThatCannotBeUsed(t *testing.T) {
	c, redis := newRig(t), redistest.New(t, redistest.Config{ACL: true})
	good := redis.Options()
	c.Must(redis.Masters(t.Context())[0].Do(t.Context(), "ACL", "SETUSER", good.Username, "-eval").Err())
	for want, options := range map[string]redisconn.Options{
		"start Redis":             {URL: "redis://" + c.closedAddr()},
		"set redis.password_file": {URL: good.URL},
		"correct redis.username":  {URL: good.URL, Username: good.Username, Password: "a-wrong-secret"},
		"the permissions":         good,
	} {
		c.useRedis(options)
		text := fmt.Sprint(c.expect(doctor.CheckRedis, doctor.Failed, want))
		if options.Password != "" && strings.Contains(text, options.Password) {
			t.Errorf("the password is in %s", text)
		}
	}
}

func TestSentinelIsNoServer(t *testing.T) {
	c, redis := newRig(t), redistest.New(t, redistest.Config{Setup: redistest.Sentinel})
	c.useRedis(redisconn.Options{URL: "redis://" + redis.Options().Sentinel.Addresses[0]})
	c.expect(doctor.CheckRedis, doctor.Failed, "redis.sentinel.addresses")
}

func TestFullRedis(t *testing.T) {
	c, redis := newRig(t), redistest.New(t, redistest.Config{ACL: true})
	c.useRedis(redis.Options())
	master := redis.Masters(t.Context())[0]
	c.Must(master.Do(t.Context(), "CONFIG", "SET", "maxmemory", "6mb").Err())
	if report := c.expect(doctor.CheckRedis, doctor.OK); !report.Healthy {
		t.Errorf("got %q while it is empty", report.Findings)
	}
	for n := 0; master.Do(t.Context(), "SET", n, strings.Repeat("x", 8<<10)).Err() == nil; {
		n++
	}
	c.expect(doctor.CheckRedis, doctor.Failed, "is full", "maxmemory of 6.0 MiB")
}

func TestDurability(t *testing.T) {
	c, redis := newRig(t), redistest.New(t, redistest.Config{Setup: redistest.Sentinel, ACL: true})
	c.useRedis(redis.Options())
	master := redis.Masters(t.Context())[0]
	c.Must(master.Do(t.Context(), "SET", "key", "").Err())
	testenv.Eventually(t, "the replica", func() bool { return strings.Contains(master.Info(t.Context(), "slave0"), "online") })
	c.expect(doctor.CheckRedis, doctor.Warning, "a failover loses", "set redis.durability.replicas")
	c.Config.Redis.Durability.Replicas, c.Config.Redis.Timeout = 1, testenv.Timeout
	c.expect(doctor.CheckRedis, doctor.OK, "1 of its 1 replicas")
	c.Config.Redis.Durability.Replicas, c.Config.Redis.Timeout = 2, 2*time.Second
	c.expect(doctor.CheckRedis, doctor.Failed, "too few replicas", "it has 1 replicas: start more")
	c.Must(master.Do(t.Context(), "ACL", "SETUSER", redis.Options().Username, "-wait").Err())
	c.expect(doctor.CheckRedis, doctor.Failed, "NOPERM", "the permissions")
}
