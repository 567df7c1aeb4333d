package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/amf-router/amf-router/internal/context/redis"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/store"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/tools/lab/n2load"
)

const (
	// batches is how many times the small AMF gains UEs, so that few are connected at once.
	batches = 5
	// firstCopy is beyond the numbers of all real UEs.
	firstCopy = 5_000_000
)

// scale is the run of one AMF with few registered UEs beside one with many.
type scale struct {
	*site
	fewUEs, manyUEs, ues, rounds int
	few, many                    *wholeAMF
}

func scaleRun(flags *flag.FlagSet) wholeAMFRun {
	c := new(scale)
	flags.IntVar(&c.fewUEs, "few-ues", 10_000, "idle UEs at the small AMF")
	flags.IntVar(&c.manyUEs, "many-ues", 1_000_000, "idle UEs at the large AMF")
	flags.IntVar(&c.ues, "ues", 2000, "the further UEs of a round")
	flags.IntVar(&c.rounds, "rounds", 7, "how often each measurement is taken")
	return c.run
}

func (c *scale) run(ctx context.Context, s *site) (all figures, err error) {
	if c.site = s; c.rounds < 1 || c.fewUEs < batches || c.manyUEs < 2 {
		return nil, fmt.Errorf("-rounds must be at least 1, -few-ues at least %d, and -many-ues at least 2", batches)
	}
	if c.few, err = c.startOurs(ctx, "few", c.binary, false); err != nil {
		return nil, err
	}
	if c.many, err = c.startOurs(ctx, "many", c.binary, false); err != nil {
		return nil, err
	}
	fmt.Fprintf(c.out, "Leaving %d UEs idle at one AMF, with a session each.\n", c.fewUEs)
	heapEach, storedEach, err := c.populateFew(ctx)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(c.out, "Storing %d UEs like them at another.\n", c.manyUEs)
	copyEach, err := c.populateMany(ctx)
	if err != nil {
		return nil, fmt.Errorf("fill the large store: %w", err)
	}
	if all, err = c.measure(ctx); err != nil {
		return nil, err
	}
	own, err := process.RSS(c.many.PIDs[0])
	inRedis, redisErr := process.RSS(c.many.PIDs[1])
	return append(all,
		single("idle_ue_bytes", 2000, float64(own+inRedis)/float64(c.manyUEs)+max(heapEach, 0)),
		single("idle_ue_heap_bytes", 0, heapEach),
		single("idle_ue_redis_bytes", 0, storedEach),
		single("copied_ue_redis_bytes", 0, copyEach),
		single("amf_rss_mb", 0, float64(own)/1e6),
		single("redis_rss_mb", 0, float64(inRedis)/1e6),
	), cmp.Or(err, redisErr)
}

// leaveIdle gives an AMF idle UEs with a session each, and returns the last.
func (a *wholeAMF) leaveIdle(ctx context.Context, n int) (nf.UEID, error) {
	ues, err := a.newUEs(n)
	for _, p := range []n2load.Procedure{n2load.Registration, n2load.Establishment, n2load.Release} {
		if err == nil {
			_, err = a.run(ctx, p, ues, flood)
		}
	}
	return nf.UEID(firstIMSI.Nth(a.used - 1)), err
}

// populateFew returns what a real UE adds to the AMF's heap and to Redis. The first batch only fills the pools.
func (c *scale) populateFew(ctx context.Context) (heapEach, storedEach float64, err error) {
	batch := c.fewUEs / batches
	counted := (batches - 1) * batch
	if _, err := c.few.leaveIdle(ctx, c.fewUEs-counted); err != nil {
		return 0, 0, err
	}
	before, err := c.few.liveHeap()
	if err != nil {
		return 0, 0, err
	}
	storedEach, err = growth(ctx, c.few.redis, counted, func() (err error) {
		for i := 1; i < batches && err == nil; i++ {
			_, err = c.few.leaveIdle(ctx, batch)
		}
		return err
	})
	after, heapErr := c.few.liveHeap()
	return (after - before) / float64(counted), storedEach, cmp.Or(err, heapErr)
}

// liveHeap collects twice, since a sync.Pool outlasts one collection.
func (a *wholeAMF) liveHeap() (bytes float64, err error) {
	var profile []byte
	for range 2 {
		if profile, err = get("http://" + a.metrics["amf"] + "/debug/pprof/heap?gc=1&debug=1"); err != nil {
			return 0, err
		}
	}
	_, rest, _ := strings.Cut(string(profile), "# HeapAlloc = ")
	_, err = fmt.Sscan(rest, &bytes)
	return bytes, err
}

// populateMany copies what the node and the router have stored of a real UE, and returns the memory of a copy.
func (c *scale) populateMany(ctx context.Context) (bytesPerUE float64, err error) {
	id, err := c.many.leaveIdle(ctx, 1)
	if err != nil {
		return 0, err
	}
	copies := c.manyUEs - 1
	return growth(ctx, c.many.redis, copies, func() error {
		err := withConn(c.many.redis, func(conn *redisconn.Conn) error { return storeIdleCopies(ctx, conn, id, copies) })
		return cmp.Or(err, age(ctx, c.many.redis, routerRecords), age(ctx, c.many.redis, nodeRecords))
	})
}

func storeIdleCopies(ctx context.Context, conn *redisconn.Conn, id nf.UEID, copies int) error {
	atRouter := redis.New(conn)
	atNode, err := store.New(conn, "")
	if err != nil {
		return err
	}
	routed, err := atRouter.Load(ctx, id)
	registered, nodeErr := atNode.Load(ctx, id)
	if err = errors.Join(err, nodeErr); err != nil || registered == nil {
		return cmp.Or(err, errors.New("the node has not stored the UE"))
	}
	return forEach(ctx, copies, func(ctx context.Context, n int) (err error) {
		record := *registered
		renumber(&record.Identity, firstCopy+n)
		if record.TMSI, err = atNode.AllocateTMSI(ctx, record.ID()); err == nil {
			_, err = atNode.Commit(ctx, nil, record)
		}
		return cmp.Or(err, storeCopy(ctx, atRouter, routed, firstCopy+n))
	})
}

func (c *scale) measure(ctx context.Context) (all figures, err error) {
	amfs, rounds := []*wholeAMF{c.few, c.many}, make([]map[*wholeAMF]turn, 1+c.rounds)
	for i := range rounds {
		if rounds[i], err = inTurns(ctx, amfs, i, c.ues, always(closedLoop)); err != nil {
			return nil, err
		}
		c.showRound(i, amfs, rounds[i])
	}
	for _, p := range measured {
		all = append(all, over(rounds[1:], string(p)+"_scale_ratio", 1.2, func(r map[*wholeAMF]turn) float64 { return r[c.many][p].CPU / r[c.few][p].CPU }))
	}
	return append(all, all.worst("scale_ratio")), nil
}
