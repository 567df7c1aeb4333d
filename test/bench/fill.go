package main

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/redis"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// ageScript gives a batch of records the eight version tokens that they have after
// eight writes, and returns the cursor of the next batch. Package record describes
// the header.
const ageScript = `
local found = redis.call('SCAN', ARGV[1], 'MATCH', ARGV[2], 'COUNT', 10000)
for _, key in ipairs(found[2]) do
  local record = redis.call('GET', key)
  if string.byte(record, 2) == 1 then
    redis.call('SET', key, string.sub(record, 1, 1) .. string.char(8) .. string.rep(string.sub(record, 3, 10), 8) .. string.sub(record, 11))
  end
end
return found[1]`

// The keys of the router's and the node's records.
const routerRecords, nodeRecords = "*}:ue:*", "*}:mm:*"

// fill stores copies of a UE that a router has written, with their index entries
// and claims, and returns the memory that each takes. Two million establishments
// would take longer than the whole run may.
func (b *bed) fill(ctx context.Context, from, to *redistest.Redis) (bytesPerUE float64, err error) {
	var template *uectx.UE
	err = withConn(from, func(conn *redisconn.Conn) (err error) {
		template, err = redis.New(conn).Load(ctx, firstResident)
		return err
	})
	if err != nil {
		return 0, err
	}
	return growth(ctx, to, b.manyUEs, func() error {
		return withConn(to, func(conn *redisconn.Conn) error {
			store := redis.New(conn)
			err := forEach(ctx, b.manyUEs, func(ctx context.Context, n int) error { return storeCopy(ctx, store, template, n) })
			return cmp.Or(err, age(ctx, to, routerRecords))
		})
	})
}

// growth returns the memory that Redis has gained by some work, for each of its UEs.
func growth(ctx context.Context, in *redistest.Redis, ues int, work func() error) (bytesPerUE float64, err error) {
	used := func() (float64, error) { return strconv.ParseFloat(in.Masters(ctx)[0].Info(ctx, "used_memory"), 64) }
	before, err := used()
	if err = cmp.Or(err, work()); err != nil {
		return 0, err
	}
	after, err := used()
	return (after - before) / float64(ues), err
}

func age(ctx context.Context, in *redistest.Redis, keys string) (err error) {
	server := in.Masters(ctx)[0]
	for cursor := ""; err == nil && cursor != "0"; {
		cursor, err = server.Do(ctx, "eval", ageScript, 0, "0"+cursor, keys).Text()
	}
	return err
}

func withConn(server *redistest.Redis, use func(*redisconn.Conn) error) error {
	options := server.Options()
	options.Timeout = time.Minute
	conn, err := redisconn.Open(options)
	if err != nil {
		return err
	}
	defer conn.Close()
	return use(conn)
}

// forEach makes n writes, many at a time.
func forEach(ctx context.Context, n int, write func(context.Context, int) error) error {
	const writers = 1024
	group, ctx := errgroup.WithContext(ctx)
	for first := range writers {
		group.Go(func() (err error) {
			for i := first; i < n && err == nil; i += writers {
				err = write(ctx, i)
			}
			return err
		})
	}
	return group.Wait()
}

// renumber ends each identity that a UE has in a number.
func renumber(identity *nf.Identity, n int) {
	serial := fmt.Sprintf("%010d", n)
	for _, id := range []*string{&identity.SUPI, &identity.PEI, &identity.GPSI} {
		if len(*id) > len(serial) {
			*id = (*id)[:len(*id)-len(serial)] + serial
		}
	}
}

func storeCopy(ctx context.Context, store *redis.Store, template *uectx.UE, n int) error {
	ue := template.Clone()
	renumber(&ue.Identity, n)
	for i := range ue.Sessions {
		s := &ue.Sessions[i]
		smf, _, _ := strings.Cut(string(s.Reference), model.NsmfPDUSession)
		s.Reference = nf.Reference(reference(smf, int64(firstReference+n*len(ue.Sessions)+i)))
		if _, err := store.Claim(ctx, s.Reference, ue.Key(s), nf.SessionKey{}); err != nil {
			return err
		}
	}
	return store.Commit(ctx, nil, ue)
}
