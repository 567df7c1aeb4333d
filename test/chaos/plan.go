package main

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/node/store"
)

type faultKind string

const (
	killRouter    faultKind = "router kill"
	stopRouter    faultKind = "router SIGTERM"
	killNode      faultKind = "node kill"
	stopNode      faultKind = "node SIGTERM"
	loseNode      faultKind = "node away"
	cutNode       faultKind = "node reconnect"
	cutGNB        faultKind = "gNB cut"
	restartRedis  faultKind = "Redis restart"
	failOverRedis faultKind = "Redis failover"
	fillRedis     faultKind = "Redis full"
	moveSlots     faultKind = "slot migration"
	partition     faultKind = "partition"
	longPartition faultKind = "long partition"
	restartSMF    faultKind = "SMF restart"
	hangSMF       faultKind = "SMF hang"
	failUDM       faultKind = "UDM failure"
	failAUSF      faultKind = "AUSF failure"
	failSMSF      faultKind = "SMSF failure"
	failNRF       faultKind = "NRF failure"
)

// A track is the faults that hit one part of the system, one at a time. Those
// of different tracks overlap.
type track uint8

const (
	routerTrack track = iota
	nodeTrack
	cutTrack
	redisTrack
	partitionTrack
	smfTrack
	nfTrack
	trackCount
)

// A faultShape says where a kind hits, and how long it lasts.
type faultShape struct {
	kind              faultKind
	track             track
	targets           int
	shortest, longest time.Duration
}

const (
	moment = 200 * time.Millisecond
	// pastTheLease is long enough for another node to take a silent one's UEs over.
	pastTheLease = store.LeaseTime + 3*time.Second
	waysToFail   = len(nfFaults) + 1
)

var faultShapes = []faultShape{
	{killRouter, routerTrack, routerCount, moment, time.Second},
	{stopRouter, routerTrack, routerCount, moment, time.Second},
	{killNode, nodeTrack, nodeCount, moment, time.Second},
	{stopNode, nodeTrack, nodeCount, moment, time.Second},
	{loseNode, nodeTrack, nodeCount, pastTheLease, pastTheLease},
	{cutNode, cutTrack, nodeCount, 0, 0},
	{cutGNB, cutTrack, gnbCount, 0, 0},
	{restartRedis, redisTrack, 1, 0, 0},
	{failOverRedis, redisTrack, 1, 150 * time.Millisecond, 600 * time.Millisecond}, // of writes that the replica misses
	{fillRedis, redisTrack, 1, time.Second, 3 * time.Second},
	{moveSlots, redisTrack, 1, moment, 2 * time.Second},
	{partition, partitionTrack, routerCount + nodeCount, moment, 3 * time.Second},
	{longPartition, partitionTrack, routerCount + nodeCount, pastTheLease, pastTheLease},
	{restartSMF, smfTrack, restartingSMFs, moment, time.Second},
	{hangSMF, smfTrack, len(smfProfiles), time.Second, 4 * time.Second},
	{failUDM, nfTrack, waysToFail, moment, 2 * time.Second},
	{failAUSF, nfTrack, waysToFail, moment, 2 * time.Second},
	{failSMSF, nfTrack, waysToFail, moment, 2 * time.Second},
	{failNRF, nfTrack, waysToFail, time.Second, 6 * time.Second},
}

type fault struct {
	kind   faultKind
	track  track
	at     time.Duration // from the start of the load; later if its track is busy
	target int
	lasts  time.Duration
}

// plan is faults in the order of their times.
type plan []fault

// newPlan spreads faults over a span. The same arguments give the same plan.
func newPlan(seed uint64, counts map[faultKind]int, span time.Duration) (p plan) {
	random := rand.New(rand.NewPCG(seed, 0))
	upTo := func(d time.Duration) time.Duration { return time.Duration(random.Float64() * float64(d)) }
	for _, shape := range faultShapes {
		for range counts[shape.kind] {
			p = append(p, fault{shape.kind, shape.track, upTo(span), random.IntN(shape.targets), shape.shortest + upTo(shape.longest-shape.shortest)})
		}
	}
	slices.SortFunc(p, func(a, b fault) int { return cmp.Compare(a.at, b.at) })
	return p
}

func (p plan) count(kind faultKind) (n int) {
	for _, f := range p {
		if f.kind == kind {
			n++
		}
	}
	return n
}
