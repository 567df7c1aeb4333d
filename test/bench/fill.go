package main

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/redis"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
)

// ageScript gives a batch of records the eight version tokens that they have after
// eight writes, and returns the cursor of the next batch. Package record describes
// the header.
const ageScript = `
local found = redis.call('SCAN', ARGV[1], 'MATCH', '*}:ue:*', 'COUNT', 10000)
for _, key in ipairs(found[2]) do
  local record = redis.call('GET', key)
  if string.byte(record, 2) == 1 then
    redis.call('SET', key, string.sub(record, 1, 1) .. string.char(8) .. string.rep(string.sub(record, 3, 10), 8) .. string.sub(record, 11))
  end
end
return found[1]`

// fill stores copies of a UE that a router has written, with their index entries
// and claims, and returns the memory that each takes. Two million establishments
// would take longer than the whole run may.
func (b *bed) fill(ctx context.Context, from, to *redistest.Redis) (bytesPerUE float64, err error) {
	var template *uectx.UE
	err = withStore(from, func(store *redis.Store) (err error) {
		template, err = store.Load(ctx, firstResident)
		return err
	})
	if err != nil {
		return 0, err
	}
	server := to.Masters(ctx)[0]
	before, err := usedMemory(ctx, server)
	if err == nil {
		err = withStore(to, func(store *redis.Store) error { return b.storeCopies(ctx, store, template) })
	}
	for cursor := ""; err == nil && cursor != "0"; {
		cursor, err = server.Do(ctx, "eval", ageScript, 0, "0"+cursor).Text()
	}
	if err != nil {
		return 0, err
	}
	after, err := usedMemory(ctx, server)
	return (after - before) / float64(b.manyUEs), err
}

func usedMemory(ctx context.Context, server *redistest.Server) (float64, error) {
	return strconv.ParseFloat(server.Info(ctx, "used_memory"), 64)
}

func withStore(server *redistest.Redis, use func(*redis.Store) error) error {
	options := server.Options()
	options.Timeout = time.Minute
	conn, err := redisconn.Open(options)
	if err != nil {
		return err
	}
	defer conn.Close()
	return use(redis.New(conn))
}

func (b *bed) storeCopies(ctx context.Context, store *redis.Store, template *uectx.UE) error {
	const writers = 1024
	group, ctx := errgroup.WithContext(ctx)
	for first := range writers {
		group.Go(func() (err error) {
			for n := first; n < b.manyUEs && err == nil; n += writers {
				err = b.storeCopy(ctx, store, template.Clone(), n)
			}
			return err
		})
	}
	return group.Wait()
}

func (b *bed) storeCopy(ctx context.Context, store *redis.Store, ue *uectx.UE, n int) error {
	serial := fmt.Sprintf("%010d", n)
	for _, id := range []*string{&ue.SUPI, &ue.PEI, &ue.GPSI} {
		*id = (*id)[:len(*id)-len(serial)] + serial
	}
	for i := range ue.Sessions {
		s := &ue.Sessions[i]
		s.Reference = nf.Reference(reference(b.smfURL, int64(firstReference+n*len(ue.Sessions)+i)))
		if _, err := store.Claim(ctx, s.Reference, ue.Key(s), nf.SessionKey{}); err != nil {
			return err
		}
	}
	return store.Commit(ctx, nil, ue)
}
