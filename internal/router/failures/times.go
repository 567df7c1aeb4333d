package failures

import (
	"cmp"
	"math"
	"slices"
	"time"
)

const (
	// maxSpans bounds the spans of a group. Beyond it, neighbours join.
	maxSpans = 32
	// burst is the length in milliseconds within which failures share a span from the start.
	burst = 100
)

// Times says when a group's failures happened, the oldest first: exactly while
// they are few, and the more coarsely the older they are.
type Times []Span

// Span is some failures, from the first to the last in Unix milliseconds.
type Span struct {
	First int64  `json:"f"`
	Last  int64  `json:"l"`
	Count uint64 `json:"n"`
}

// Count returns how many failures there are.
func (t Times) Count() (count uint64) {
	for _, span := range t {
		count += span.Count
	}
	return count
}

// First returns the time of the first. There has to be one.
func (t Times) First() time.Time { return time.UnixMilli(t[0].First) }

// Last returns the time of the last. There has to be one.
func (t Times) Last() time.Time {
	return time.UnixMilli(slices.MaxFunc(t, func(a, b Span) int { return cmp.Compare(a.Last, b.Last) }).Last)
}

func (s Span) with(next Span) Span {
	return Span{s.First, max(s.Last, next.Last), s.Count + next.Count}
}

func (t Times) with(more ...Span) Times {
	for _, span := range more {
		if n := len(t) - 1; n >= 0 && span.First >= t[n].First && span.Last < t[n].First+burst {
			t[n] = t[n].with(span)
			continue
		}
		i, _ := slices.BinarySearchFunc(t, span, func(a, b Span) int { return cmp.Compare(a.First, b.First) })
		if t = slices.Insert(t, i, span); len(t) > maxSpans {
			t = t.coarser()
		}
	}
	return t
}

// coarser joins the two neighbours that are shortest for their age.
func (t Times) coarser() Times {
	newest, best, least := t[len(t)-1].First, 0, math.Inf(1)
	for i := range len(t) - 1 {
		joined := t[i].with(t[i+1])
		if share := float64(joined.Last-joined.First) / float64(newest-joined.First+1); share < least {
			best, least = i, share
		}
	}
	return slices.Replace(t, best, best+2, t[best].with(t[best+1]))
}

// since takes the failures of a span that it divides to be evenly spread.
func (t Times) since(at int64) (later Times) {
	for _, span := range t {
		if span.Last < at {
			continue
		}
		if span.First < at {
			share := float64(span.Last-at) / float64(span.Last-span.First)
			span.First, span.Count = at, 1+uint64(share*float64(span.Count-1))
		}
		later = append(later, span)
	}
	return later
}
