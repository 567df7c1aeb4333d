package redis

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// absent stands for a record that does not exist: it is in no index.
var absent = &uectx.UE{Deleted: true}

// indexChanges returns the arguments with which swap.lua takes the indexes
// from before to after. Most commits need none.
func indexChanges(before, after *uectx.UE) (changes []any) {
	before = cmp.Or(before, absent)
	if was, is := before.NextDue(), after.NextDue(); is.IsZero() && !was.IsZero() {
		changes = append(changes, dueKey, string(after.ID()), "")
	} else if !is.Equal(was) {
		changes = append(changes, dueKey, string(after.ID()), is.UnixMilli())
	}

	if before.Deleted != after.Deleted || before.Node != after.Node {
		if !before.Deleted {
			changes = append(changes, membersKey, member(before), "")
		}
		if !after.Deleted {
			changes = append(changes, membersKey, member(after), 0)
		}
	}

	gained := map[string]int{}
	countSessions(gained, before, -1)
	countSessions(gained, after, +1)
	for smf, n := range gained {
		if n != 0 {
			changes = append(changes, sessionsKey, smf, n)
		}
	}
	return changes
}

func countSessions(bySMF map[string]int, ue *uectx.UE, sign int) {
	if !ue.Deleted {
		for i := range ue.Sessions {
			bySMF[ue.Sessions[i].SMF] += sign
		}
	}
}

// member is "length:node:ID". With the length, no node's members start as another's do.
func member(ue *uectx.UE) string { return nodeHead(ue.Node) + ":" + string(ue.ID()) }

func nodeHead(node string) string { return strconv.Itoa(len(node)) + ":" + node }

func idOfMember(member string) (nf.UEID, error) {
	length, rest, _ := strings.Cut(member, ":")
	n, err := strconv.Atoi(length)
	if err != nil || n < 0 || n >= len(rest) {
		return "", fmt.Errorf("the index of UEs holds %q, which is not one of its members", member)
	}
	return nf.UEID(rest[n+1:]), nil
}

// Due implements [uectx.Index]. The longest overdue come first.
func (s *Store) Due(ctx context.Context, now time.Time, limit int) ([]nf.UEID, error) {
	limit = max(limit, 0)
	replies, err := s.conn.DoEach(ctx, "due", func(shard redisconn.Shard) redisconn.Request {
		return redisconn.Command(shard, "zrangebyscore", s.conn.Key(shard, dueKey), "-inf", now.UnixMilli(), "withscores", "limit", 0, limit)
	})
	if err != nil {
		return nil, err
	}
	var ids []nf.UEID
	due := map[nf.UEID]float64{}
	for _, reply := range replies {
		for i := 0; i < reply.Len(); i += 2 {
			id := nf.UEID(reply.At(i).Text())
			ids = append(ids, id)
			due[id], _ = strconv.ParseFloat(reply.At(i+1).Text(), 64) // Redis wrote it
		}
	}
	slices.SortFunc(ids, func(a, b nf.UEID) int { return cmp.Compare(due[a], due[b]) })
	return ids[:min(len(ids), limit)], nil
}

// List implements [uectx.Index]. A cursor is a shard and the last member taken from it.
func (s *Store) List(ctx context.Context, node, cursor string, limit int) (page []nf.UEID, next string, err error) {
	lowest, highest := "-", "+"
	if node != "" {
		lowest, highest = "["+nodeHead(node)+":", "("+nodeHead(node)+";"
	}
	shard, from := redisconn.Shard(0), lowest
	if cursor != "" {
		position, err := base64.RawURLEncoding.DecodeString(cursor)
		if err != nil || len(position) < 2 || position[0] >= redisconn.Shards ||
			node != "" && !strings.HasPrefix(string(position[1:]), lowest[1:]) {
			return nil, "", fmt.Errorf("%q is not a cursor of this store", cursor)
		}
		shard, from = redisconn.Shard(position[0]), "("+string(position[1:])
	}
	for limit = max(limit, 1); shard < redisconn.Shards; shard, from = shard+1, lowest {
		members, err := s.conn.Do(ctx, "list",
			redisconn.Command(shard, "zrangebylex", s.conn.Key(shard, membersKey), from, highest, "limit", 0, limit-len(page)))
		if err != nil {
			return nil, "", err
		}
		for i := range members.Len() {
			id, err := idOfMember(members.At(i).Text())
			if err != nil {
				return nil, "", err
			}
			page = append(page, id)
		}
		if len(page) >= limit {
			position := append([]byte{byte(shard)}, members.At(members.Len()-1).Text()...)
			return page, base64.RawURLEncoding.EncodeToString(position), nil
		}
	}
	return page, "", nil
}

// Counts implements [uectx.Index].
func (s *Store) Counts(ctx context.Context) (uectx.Counts, error) {
	var requests []redisconn.Request
	for shard := range redisconn.Shard(redisconn.Shards) {
		requests = append(requests,
			redisconn.Command(shard, "zcard", s.conn.Key(shard, membersKey)),
			redisconn.Command(shard, "hgetall", s.conn.Key(shard, sessionsKey)))
	}
	replies, err := s.conn.DoAll(ctx, "counts", requests)
	if err != nil {
		return uectx.Counts{}, err
	}
	counts := uectx.Counts{Sessions: map[string]int{}}
	for pair := range slices.Chunk(replies, 2) {
		ues, sessions := pair[0], pair[1]
		counts.UEs += int(ues.Int())
		for i := 0; i < sessions.Len(); i += 2 {
			n, _ := strconv.Atoi(sessions.At(i + 1).Text()) // HINCRBY wrote it
			counts.Sessions[sessions.At(i).Text()] += n
		}
	}
	return counts, nil
}
