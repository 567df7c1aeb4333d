package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// maxViolationsShown bounds the lines for each check.
const maxViolationsShown = 10

// summary is the report's last line.
type summary struct {
	Faults     int `json:"faults"`
	Violations int `json:"violations"`
	Excused    struct {
		LostByItsSMF   int `json:"lost_by_its_smf"`
		CountedOrphan  int `json:"counted_orphan"`
		ResentDownlink int `json:"resent_downlink,omitempty"`
	} `json:"excused"`
}

func printReport(s settings, v ledger.Verdict) {
	shown := map[ledger.Check]int{}
	for _, violation := range v.Violations {
		if shown[violation.Check]++; shown[violation.Check] <= maxViolationsShown {
			fmt.Fprintln(s.out, "VIOLATION", violation)
		}
	}
	var faults plan
	for _, st := range s.stages {
		faults = slices.Concat(faults, st.plan, st.atRest)
	}
	var kinds []string
	for _, shape := range faultShapes {
		kinds = append(kinds, fmt.Sprintf("%d %s", faults.count(shape.kind), shape.kind))
	}
	line := func(label, format string, args ...any) {
		fmt.Fprintf(s.out, "%-15s%s\n", label, fmt.Sprintf(format, args...))
	}
	fmt.Fprintln(s.out)
	line("seed", "%d, with %d UEs, %d gNBs, %d nodes and %d routers", s.seed, s.ues, gnbCount, nodeCount, routerCount)
	line("faults", "%d: %s", len(faults), strings.Join(kinds, ", "))
	line("requests", "%d, of which %d failed", v.Requests, v.RequestsFailed)
	line("registrations", "%d confirmed; %d NAS COUNTs compared", v.RegistrationsConfirmed, v.ProtectedDownlinks)
	line("sessions", "%d confirmed; %d lost by their SMF", v.SessionsConfirmed, v.SessionsLostWithSMF)
	line("uplinks", "%d forwarded", v.UplinksForwarded)
	line("downlinks", "%d accepted; %d returned to their sender; resent: %d twice as a node ended, %d late as a node gave them back",
		v.DownlinksAccepted, v.DownlinksReturned, v.DownlinksRepeated, v.DownlinksOvertaken)
	line("orphans", "%d among the %d that the router counted", v.OrphansCounted, v.OrphansReported)
	for _, check := range slices.Sorted(maps.Keys(shown)) {
		line("violations", "%d: %s", shown[check], check)
	}

	last := summary{Faults: len(faults), Violations: len(v.Violations)}
	last.Excused.LostByItsSMF, last.Excused.CountedOrphan = v.SessionsLostWithSMF, v.OrphansCounted
	last.Excused.ResentDownlink = v.DownlinksRepeated + v.DownlinksOvertaken
	_ = json.NewEncoder(s.out).Encode(last) // like the lines above
}
