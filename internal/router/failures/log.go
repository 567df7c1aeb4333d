package failures

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// Log is one replica's table, and its way to those of the others. It is safe for concurrent use.
type Log struct {
	replica string
	id      string          // of this table; a replica's name may outlive a process
	redis   *redisconn.Conn // nil without one
	changed chan struct{}

	mu     sync.Mutex
	groups []*Group // the one with the newest failure first
}

// New returns an empty log. Without a connection, it lists only its own failures.
func New(replica string, conn *redisconn.Conn) *Log {
	return &Log{replica: replica, id: rand.Text(), redis: conn, changed: make(chan struct{}, 1)}
}

// Add counts a failure. It does no I/O.
func (l *Log) Add(f Failure) {
	if f.UE != "" && strings.Contains(f.UE, "-") { // an identity with its type, which no other word holds
		f.Reason = strings.ReplaceAll(f.Reason, f.UE, "the UE")
	}
	at := f.At.UnixMilli()
	l.mu.Lock()
	g := l.group(&Group{Kind: f.Kind, Reason: cut(f.Reason)})
	if len(g.Times) == 0 {
		for _, hint := range f.Hints {
			g.Hints = append(g.Hints, cut(hint))
		}
	}
	g.Times = g.Times.with(Span{at, at, 1})
	g.UEs, g.GNBs, g.Replicas = g.UEs.with(Example{f.UE, at}), g.GNBs.with(Example{cut(f.GNB), at}), g.Replicas.with(Example{l.replica, at})
	l.mu.Unlock()
	l.noteChange()
}

func (l *Log) noteChange() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}

// group moves the group that is like g to the front, or else puts g there.
func (l *Log) group(g *Group) *Group {
	if i := slices.IndexFunc(l.groups, g.sameAs); i >= 0 {
		g = l.groups[i]
		l.groups = slices.Delete(l.groups, i, i+1)
	} else if !g.Mixed {
		l.makeRoomFor(g.Kind)
	}
	l.groups = slices.Insert(l.groups[:min(len(l.groups), MaxGroups-1)], 0, g)
	return g
}

func (l *Log) makeRoomFor(kind Kind) {
	reasons, quietest := 0, 0
	for i, g := range l.groups {
		if g.Kind == kind && !g.Mixed {
			reasons, quietest = reasons+1, i
		}
	}
	if reasons >= MaxReasons {
		g := l.groups[quietest]
		l.groups = slices.Delete(l.groups, quietest, quietest+1)
		l.group(&Group{Kind: kind, Mixed: true, Reason: g.Reason, Hints: g.Hints}).merge(g)
	}
}

// own returns a copy of this replica's groups.
func (l *Log) own(from time.Time) []Group {
	l.mu.Lock()
	defer l.mu.Unlock()
	groups := make([]Group, 0, len(l.groups))
	for _, g := range l.groups {
		if later := g.since(from); len(later.Times) > 0 {
			groups = append(groups, later)
		}
	}
	return groups
}

// List returns the groups of all replicas that have failures from a time on, the
// largest first. With an error, they are only those that could be read.
func (l *Log) List(ctx context.Context, from time.Time) ([]Group, error) {
	groups := l.own(from)
	others, err := l.others(ctx)
	for _, other := range others {
		if other = other.since(from); len(other.Times) == 0 {
			continue
		}
		if i := slices.IndexFunc(groups, func(g Group) bool { return g.sameAs(&other) }); i >= 0 {
			groups[i].merge(&other)
		} else {
			groups = append(groups, other)
		}
	}
	slices.SortStableFunc(groups, func(a, b Group) int {
		return cmp.Or(cmp.Compare(b.Times.Count(), a.Times.Count()), b.Times.Last().Compare(a.Times.Last()))
	})
	return groups[:min(len(groups), MaxListed)], err
}

// MaxListed bounds a list.
const MaxListed = 512
