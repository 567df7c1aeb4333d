package gnblist

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// The keys, all in one shard. They are stored.
const (
	shard redisconn.Shard = 0

	reportKey    = "gnbs"          // string: a node's report
	reportingKey = "gnb-reporting" // sorted set: nodes, by when their report expires
	sharingKey   = "gnb-sharing"   // sorted set: nodes, by the end of their last connected gNB
)

// forgetUpTo removes the members of KEYS[1] up to a score. Like all here, it keeps
// to the commands that the documented ACL allows.
const forgetUpTo = `
local function forgetUpTo(score)
  for _, node in ipairs(redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', score)) do
    redis.call('ZREM', KEYS[1], node)
  end
end`

// KEYS: reporting, report. ARGV: node, gNBs, expiry, now, most nodes.
var putScript = redisconn.NewScript(2, forgetUpTo+`
forgetUpTo(ARGV[4])
if not redis.call('ZSCORE', KEYS[1], ARGV[1]) and redis.call('ZCARD', KEYS[1]) >= tonumber(ARGV[5]) then
  return 0
end
redis.call('ZADD', KEYS[1], ARGV[3], ARGV[1])
redis.call('SET', KEYS[2], ARGV[2], 'PX', ARGV[3] - ARGV[4])
return 1`)

// KEYS: sharing. ARGV: node, until, oldest to forget, most nodes.
var shareScript = redisconn.NewScript(1, forgetUpTo+`
redis.call('ZADD', KEYS[1], ARGV[2], ARGV[1])
forgetUpTo(ARGV[3])
if redis.call('ZCARD', KEYS[1]) > tonumber(ARGV[4]) then
  redis.call('ZREM', KEYS[1], redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', '+inf', 'LIMIT', 0, 1)[1])
end
return 0`)

// KEYS: a sorted set. In a script its reply is flat, whatever the protocol's version.
var scoresScript = redisconn.NewScript(1, `return redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', '+inf', 'WITHSCORES')`)

type redis struct{ conn *redisconn.Conn }

// InRedis returns a store for any number of replicas.
func InRedis(conn *redisconn.Conn) Store { return redis{conn} }

func (r redis) Put(ctx context.Context, report Report, now time.Time) error {
	stored, err := r.conn.Do(ctx, "gnbs_put", putScript.Call(shard, r.conn.Key(shard, reportingKey), r.conn.NamedKey(shard, reportKey, report.Node),
		report.Node, report.GNBs, report.Expires.UnixMilli(), now.UnixMilli(), MaxNodes).Unconfirmed().EvenIfFull())
	if err == nil && stored.Int() == 0 {
		return ErrTooManyNodes
	}
	return err
}

func (r redis) Reports(ctx context.Context, now time.Time) (reports []Report, err error) {
	nodes, err := r.times(ctx, reportingKey)
	for node, expires := range nodes {
		if !expires.After(now) {
			continue
		}
		gnbs, err := r.conn.Do(ctx, "gnbs_get", redisconn.Command(shard, "get", r.conn.NamedKey(shard, reportKey, node)).Unconfirmed())
		if err != nil {
			return nil, err
		}
		reports = append(reports, Report{node, gnbs.Text(), expires})
	}
	slices.SortFunc(reports, byNode)
	return reports, err
}

func (r redis) Share(ctx context.Context, node string, connectedUntil time.Time) error {
	_, err := r.conn.Do(ctx, "gnbs_share", shareScript.Call(shard, r.conn.Key(shard, sharingKey),
		node, connectedUntil.UnixMilli(), connectedUntil.Add(-sharingMemory).UnixMilli(), MaxNodes).Unconfirmed().EvenIfFull())
	return err
}

func (r redis) Sharing(ctx context.Context) (map[string]time.Time, error) {
	return r.times(ctx, sharingKey)
}

// times reads a sorted set of nodes.
func (r redis) times(ctx context.Context, key string) (map[string]time.Time, error) {
	pairs, err := r.conn.Do(ctx, "gnbs_nodes", scoresScript.Call(shard, r.conn.Key(shard, key)).Unconfirmed())
	times := map[string]time.Time{}
	for i := 0; i < pairs.Len() && err == nil; i += 2 {
		var milliseconds float64
		milliseconds, err = strconv.ParseFloat(pairs.At(i+1).Text(), 64)
		times[pairs.At(i).Text()] = time.UnixMilli(int64(milliseconds))
	}
	return times, err
}
