package storetest

import (
	"errors"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func overridesChangeAtomically(t *testing.T, s Store) {
	stored := func() uectx.Overrides {
		overrides, err := s.Overrides(t.Context())
		Is(t, "overrides", err, nil)
		return overrides
	}
	Equal(t, "at first", stored(), uectx.Overrides{})

	want := *Filled[uectx.Overrides]()
	changed, err := s.ChangeOverrides(t.Context(), func(o *uectx.Overrides) error { *o = want; return nil })
	Is(t, "change", err, nil)
	Equal(t, "the result", changed, want)

	refusal := errors.New("refused")
	_, err = s.ChangeOverrides(t.Context(), func(o *uectx.Overrides) error {
		clear(o.Congestion)
		clear(o.DrainedSMFs)
		clear(o.Traced)
		return refusal
	})
	Is(t, "a refused change", err, refusal)
	Equal(t, "after a refused change", stored(), *Filled[uectx.Overrides]())

	const writers, each = 4, 5
	race(t, writers, each, func() error {
		_, err := s.ChangeOverrides(t.Context(), func(o *uectx.Overrides) error {
			o.DrainedSMFs = append(o.DrainedSMFs, "smf")
			return nil
		})
		return err
	})
	Equal(t, "drained SMFs", len(stored().DrainedSMFs), len(want.DrainedSMFs)+writers*each)
}

func steps(t *testing.T, s Store, id nf.UEID, cursor string) ([]uectx.Step, string) {
	t.Helper()
	steps, next, err := s.Steps(t.Context(), id, cursor)
	Is(t, "steps", err, nil)
	return steps, next
}

func journalKeepsNewest(t *testing.T, s Store) {
	keep := uectx.Retention{Steps: 3, Age: time.Hour}
	all := []uectx.Step{{Message: "a"}, *Filled[uectx.Step](), {Message: "c"}, {Message: "d"}}

	Is(t, "record", s.Record(t.Context(), "imsi-1", all[:2], keep), nil)
	got, cursor := steps(t, s, "imsi-1", "")
	Equal(t, "the first steps", got, all[:2])
	got, cursor = steps(t, s, "imsi-1", cursor)
	Equal(t, "with nothing new", got, nil)

	Is(t, "record", s.Record(t.Context(), "imsi-1", all[2:], keep), nil)
	got, _ = steps(t, s, "imsi-1", cursor)
	Equal(t, "after the cursor", got, all[2:])
	got, _ = steps(t, s, "imsi-1", "")
	Equal(t, "all that are kept", got, all[1:])
	got, _ = steps(t, s, "imsi-2", "")
	Equal(t, "of another UE", got, nil)

	Is(t, "erase", s.Erase(t.Context(), "imsi-1"), nil)
	got, _ = steps(t, s, "imsi-1", "")
	Equal(t, "after an erase", got, nil)
}

func journalKeepsItsRetention(t *testing.T, s Store) {
	all := []uectx.Step{{Message: "a"}, {Message: "b"}, {Message: "c"}, {Message: "d"}, {Message: "e"}}
	brief := uectx.Retention{Steps: 1, Age: 20 * time.Millisecond}
	Is(t, "record", s.Record(t.Context(), "imsi-1", all[:2], uectx.Retention{Steps: 4, Age: time.Hour}), nil)
	for i := 2; i < len(all); i++ {
		Is(t, "record", s.Record(t.Context(), "imsi-1", all[i:i+1], brief), nil)
	}
	Is(t, "record", s.Record(t.Context(), "imsi-2", all[:1], brief), nil)
	testenv.Eventually(t, "a later brief journal to expire", func() bool {
		got, _ := steps(t, s, "imsi-2", "")
		return len(got) == 0
	})
	got, _ := steps(t, s, "imsi-1", "")
	Equal(t, "the trace", got, all[1:])
}

func journalExpires(t *testing.T, s Store) {
	Is(t, "record", s.Record(t.Context(), "imsi-1", []uectx.Step{{Message: "a"}}, uectx.Retention{Steps: 3, Age: 20 * time.Millisecond}), nil)
	testenv.Eventually(t, "the journal to expire", func() bool {
		got, _ := steps(t, s, "imsi-1", "")
		return len(got) == 0
	})
}
