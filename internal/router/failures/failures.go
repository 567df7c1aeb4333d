// Package failures counts what has gone wrong lately, across UEs, gNBs and
// replicas, in groups of the same cause and reason.
//
// Each replica counts in its own memory, so a failure costs no I/O and depends on
// no UE's record. With Redis it also stores a copy of its table after a change.
// The copy outlives the replica, and a list is the sum of all copies.
package failures

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// The bounds of one replica's table.
const (
	// MaxAge is how long a failure is counted.
	MaxAge = 24 * time.Hour
	// MaxGroups bounds the groups. The one that has been quiet for longest makes room.
	MaxGroups = 128
	// MaxReasons bounds the groups of one [Kind], since a reason may hold a UE's text.
	// Beyond it, the quietest join one group of mixed reasons.
	MaxReasons = 8
	// MaxExamples bounds the UEs, the gNBs and the replicas that a group names.
	MaxExamples = 8

	maxText = 512 // octets of a reason or a hint
)

// Source is who has refused, or failed to answer.
type Source string

// The sources.
const (
	Router Source = "router"
	SMF    Source = "smf"
	Node   Source = "node"
)

// Kind is what failures of different reasons can have in common.
type Kind struct {
	Source    Source `json:"source"`
	Procedure string `json:"procedure"`
	// Cause is of 5GSM if the source is an SMF, and else of 5GMM. Zero is none.
	Cause uint8  `json:"cause,omitempty"`
	Code  string `json:"code"`
	Rule  string `json:"rule,omitempty"`
}

// Failure is one failure, of a UE or of a gNB.
type Failure struct {
	Kind
	At      time.Time
	Reason  string
	Hints   []string
	UE, GNB string
}

// Group is the failures of one kind and reason.
type Group struct {
	Kind
	Reason string `json:"reason"`
	// Mixed is set if the reasons differ. Reason is then one of them.
	Mixed    bool     `json:"mixed,omitempty"`
	Hints    []string `json:"hints,omitempty"`
	Times    Times    `json:"times"`
	UEs      Examples `json:"ues,omitempty"`
	GNBs     Examples `json:"gnbs,omitempty"`
	Replicas Examples `json:"replicas,omitempty"`
}

func (g *Group) sameAs(other *Group) bool {
	return g.Kind == other.Kind && g.Mixed == other.Mixed && (g.Mixed || g.Reason == other.Reason)
}

func (g *Group) merge(other *Group) {
	g.Times = g.Times.with(other.Times...)
	g.UEs, g.GNBs, g.Replicas = g.UEs.with(other.UEs...), g.GNBs.with(other.GNBs...), g.Replicas.with(other.Replicas...)
}

// since returns a copy with what has happened from a time on.
func (g Group) since(from time.Time) Group {
	at := from.UnixMilli()
	g.Times, g.UEs, g.GNBs, g.Replicas = g.Times.since(at), g.UEs.since(at), g.GNBs.since(at), g.Replicas.since(at)
	return g
}

// Examples are the last of those that a group has befallen, the newest first.
type Examples []Example

// Example is a name, and when it last failed, in Unix milliseconds.
type Example struct {
	Name string `json:"name"`
	At   int64  `json:"at"`
}

// Names returns them without their times.
func (e Examples) Names() (names []string) {
	for _, example := range e {
		names = append(names, example.Name)
	}
	return names
}

func (e Examples) with(more ...Example) Examples {
	for _, example := range more {
		if i := slices.IndexFunc(e, func(known Example) bool { return known.Name == example.Name }); i >= 0 {
			example.At = max(example.At, e[i].At)
			e = slices.Delete(e, i, i+1)
		}
		if example.Name != "" {
			i, _ := slices.BinarySearchFunc(e, example.At, func(known Example, at int64) int { return cmp.Compare(at, known.At) })
			e = slices.Insert(e, i, example)
		}
	}
	return e[:min(len(e), MaxExamples)]
}

func (e Examples) since(at int64) Examples {
	return slices.DeleteFunc(slices.Clone(e), func(example Example) bool { return example.At < at })
}

func cut(text string) string { return strings.ToValidUTF8(text[:min(len(text), maxText)], "") }
