package recordstore

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// indexChanges returns the arguments with which swap.lua takes the indexes
// from before to after. Most commits need none.
func (s *redisStore[ID, R]) indexChanges(id string, before, after *R) (changes []any) {
	was, is := s.kind.indexed(before), s.kind.indexed(after)
	if is.due.IsZero() && !was.due.IsZero() {
		changes = append(changes, "due", id, "")
	} else if !is.due.Equal(was.due) {
		changes = append(changes, "due", id, is.due.UnixMilli())
	}

	if was.listed != is.listed || was.group != is.group {
		if was.listed {
			changes = append(changes, "members", groupHead(was.group)+":"+id, "")
		}
		if is.listed {
			changes = append(changes, "members", groupHead(is.group)+":"+id, 0)
		}
	}

	gained := map[string]int{}
	s.kind.count(gained, before, -1)
	s.kind.count(gained, after, +1)
	for name, n := range gained {
		changes = append(changes, "counts", name, n)
	}
	return changes
}

// groupHead starts a member, which is "length:group:ID". With the length, no
// group's members start as another's do.
func groupHead(group string) string { return strconv.Itoa(len(group)) + ":" + group }

func idOfMember(member string) (string, error) {
	length, rest, _ := strings.Cut(member, ":")
	n, err := strconv.Atoi(length)
	if err != nil || n < 0 || n >= len(rest) {
		return "", fmt.Errorf("the index of records holds %q, which is not one of its members", member)
	}
	return rest[n+1:], nil
}

func (s *redisStore[ID, R]) Due(ctx context.Context, now time.Time, limit int) ([]ID, error) {
	keys := &s.kind.Keys
	limit = max(limit, 0)
	replies, err := s.conn.DoEach(ctx, keys.Operations+"due", func(shard redisconn.Shard) redisconn.Request {
		return redisconn.Command(shard, "zrangebyscore", s.conn.Key(shard, keys.Due), "-inf", now.UnixMilli(), "withscores", "limit", 0, limit).Unconfirmed()
	})
	if err != nil {
		return nil, err
	}
	var ids []ID
	due := map[ID]float64{}
	for _, reply := range replies {
		for i := 0; i < reply.Len(); i += 2 {
			id := ID(reply.At(i).Text())
			ids = append(ids, id)
			due[id], _ = strconv.ParseFloat(reply.At(i+1).Text(), 64) // Redis wrote it
		}
	}
	slices.SortFunc(ids, func(a, b ID) int { return cmp.Compare(due[a], due[b]) })
	return ids[:min(len(ids), limit)], nil
}

// List's cursor is a shard and the last member taken from it.
func (s *redisStore[ID, R]) List(ctx context.Context, group, cursor string, limit int) (page []ID, next string, err error) {
	keys := &s.kind.Keys
	lowest, highest := "-", "+"
	if group != "" {
		lowest, highest = "["+groupHead(group)+":", "("+groupHead(group)+";"
	}
	shard, from := redisconn.Shard(0), lowest
	if cursor != "" {
		position, err := base64.RawURLEncoding.DecodeString(cursor)
		if err != nil || len(position) < 2 || position[0] >= redisconn.Shards ||
			group != "" && !strings.HasPrefix(string(position[1:]), lowest[1:]) {
			return nil, "", fmt.Errorf("%q is not a cursor of this store", cursor)
		}
		shard, from = redisconn.Shard(position[0]), "("+string(position[1:])
	}
	for limit = max(limit, 1); shard < redisconn.Shards; shard, from = shard+1, lowest {
		members, err := s.conn.Do(ctx, keys.Operations+"list",
			redisconn.Command(shard, "zrangebylex", s.conn.Key(shard, keys.Members), from, highest, "limit", 0, limit-len(page)))
		if err != nil {
			return nil, "", err
		}
		for i := range members.Len() {
			id, err := idOfMember(members.At(i).Text())
			if err != nil {
				return nil, "", err
			}
			page = append(page, ID(id))
		}
		if len(page) >= limit {
			position := append([]byte{byte(shard)}, members.At(members.Len()-1).Text()...)
			return page, base64.RawURLEncoding.EncodeToString(position), nil
		}
	}
	return page, "", nil
}

func (s *redisStore[ID, R]) Count(ctx context.Context) (Counts, error) {
	keys := &s.kind.Keys
	var requests []redisconn.Request
	for shard := range redisconn.Shard(redisconn.Shards) {
		requests = append(requests,
			redisconn.Command(shard, "zcard", s.conn.Key(shard, keys.Members)).Unconfirmed(),
			redisconn.Command(shard, "hgetall", s.conn.Key(shard, keys.Counts)).Unconfirmed())
	}
	replies, err := s.conn.DoAll(ctx, keys.Operations+"census", requests)
	if err != nil {
		return Counts{}, err
	}
	counts := Counts{Counters: map[string]int{}}
	for pair := range slices.Chunk(replies, 2) {
		listed, counters := pair[0], pair[1]
		counts.Listed += int(listed.Int())
		for i := 0; i < counters.Len(); i += 2 {
			n, _ := strconv.Atoi(counters.At(i + 1).Text()) // HINCRBY wrote it
			counts.Counters[counters.At(i).Text()] += n
		}
	}
	return counts, nil
}
