package main

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"
)

type faultKind string

const (
	killReplica   faultKind = "kill -9"
	stopReplica   faultKind = "SIGTERM"
	restartRedis  faultKind = "Redis restart"
	failOverRedis faultKind = "Sentinel failover"
	restartSMF    faultKind = "SMF restart"
	hangSMF       faultKind = "SMF hang"
	cutNode       faultKind = "node reconnect"
)

var faultKinds = []faultKind{killReplica, stopReplica, restartRedis, failOverRedis, restartSMF, hangSMF, cutNode}

// A track is the faults that hit one part of the system, one at a time. Those
// of different tracks overlap.
type track uint8

const (
	replicaTrack track = iota
	redisTrack
	smfTrack
	nodeTrack
	trackCount
)

// faultShapes says where each kind hits, and how long it lasts at most.
var faultShapes = map[faultKind]struct {
	track   track
	targets int
	longest time.Duration
}{
	killReplica:   {replicaTrack, replicaCount, time.Second},
	stopReplica:   {replicaTrack, replicaCount, time.Second},
	restartRedis:  {redisTrack, 1, 0},
	failOverRedis: {redisTrack, 1, 600 * time.Millisecond}, // of writes that the replica misses
	restartSMF:    {smfTrack, restartingSMFs, time.Second},
	hangSMF:       {smfTrack, len(smfProfiles), 4 * time.Second},
	cutNode:       {nodeTrack, nodeCount, 0},
}

type fault struct {
	kind   faultKind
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
	for _, kind := range faultKinds {
		shape := faultShapes[kind]
		for range counts[kind] {
			p = append(p, fault{kind: kind, at: upTo(span), target: random.IntN(shape.targets), lasts: shape.longest/4 + upTo(shape.longest*3/4)})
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
