package main

import (
	"fmt"
	"strings"

	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// maxViolationsShown bounds the lines for each check.
const maxViolationsShown = 10

func printReport(s settings, v ledger.Verdict) {
	shown := map[ledger.Check]int{}
	for _, violation := range v.Violations {
		if shown[violation.Check]++; shown[violation.Check] <= maxViolationsShown {
			fmt.Fprintln(s.out, "VIOLATION", violation)
		}
	}
	var kinds []string
	for _, kind := range faultKinds {
		kinds = append(kinds, fmt.Sprintf("%d %s", s.plan.count(kind), kind))
	}
	line := func(label, format string, args ...any) {
		fmt.Fprintf(s.out, "%-11s%s\n", label, fmt.Sprintf(format, args...))
	}
	fmt.Fprintln(s.out)
	line("seed", "%d, with %d UEs on %d nodes and %d replicas", s.seed, s.ues, nodeCount, replicaCount)
	line("faults", "%d: %s", len(s.plan), strings.Join(kinds, ", "))
	line("requests", "%d, of which %d failed", v.Requests, v.RequestsFailed)
	line("sessions", "%d confirmed; lost: %d with their SMF, %d in an announced failover, %d to a stale reference",
		v.SessionsConfirmed, v.SessionsLostWithSMF, v.SessionsLostInFailover, v.SessionsHitByStaleRelease)
	line("uplinks", "%d forwarded; %d to a stale reference, %d to a session that an announced failover brought back",
		v.UplinksForwarded, v.UplinksToStaleReference, v.UplinksToRestoredSession)
	line("downlinks", "%d accepted; lost: %d in an announced failover", v.DownlinksAccepted, v.DownlinksLostInFailover)
	line("orphans", "%d among the %d that the router counted; %d of an announced failover", v.OrphansCounted, v.OrphansReported, v.OrphansOfFailover)
	line("violations", "%d", len(v.Violations))
}
