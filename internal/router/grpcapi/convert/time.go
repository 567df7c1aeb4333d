package convert

import (
	"time"

	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	uectx "github.com/amf-router/amf-router/internal/context"
)

// Duration reads an optional duration from zero to [uectx.MaxDuration].
func (r *Reader) Duration(field string, m *durationpb.Duration) time.Duration {
	d := m.AsDuration()
	if d < 0 || d > uectx.MaxDuration {
		r.Fail(field, "%v is not from 0 to %v", d, uectx.MaxDuration)
	}
	return d
}

// Time reads an optional time.
func (r *Reader) Time(field string, m *timestamppb.Timestamp) time.Time {
	if m == nil {
		return time.Time{}
	}
	if !m.IsValid() || m.Seconds < 0 {
		r.Fail(field, "is not a time from 1970 to 9999")
	}
	return m.AsTime()
}

// DurationToProto returns nil for zero.
func DurationToProto(d time.Duration) *durationpb.Duration { return onlyIf(d != 0, durationpb.New(d)) }

// TimeToProto returns nil for the zero time.
func TimeToProto(t time.Time) *timestamppb.Timestamp { return onlyIf(!t.IsZero(), timestamppb.New(t)) }
