package record

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

const (
	smfsID = "all"
	// maxSMFsAttempts bounds the races that one change may lose.
	maxSMFsAttempts = 100
)

var smfsKind = &recordstore.Kind[string, uectx.SMFs]{
	Keys:       recordstore.KeysOf("smfs"),
	Format:     format,
	ID:         func(*uectx.SMFs) string { return smfsID },
	Version:    func(s *uectx.SMFs) *uint64 { return &s.Version },
	AppendBody: func(to []byte, s *uectx.SMFs) ([]byte, error) { return encode(to, s, smfsFields) },
	DecodeBody: func(body string, s *uectx.SMFs) error { return decode(body, s, smfsFields) },
	Due:        func(*uectx.SMFs) time.Time { return time.Time{} },
	Removable:  func(*uectx.SMFs) bool { return false },
	Group:      func(*uectx.SMFs) (string, bool) { return "", false },
}

// ChangeSMFs implements [uectx.SMFStore].
func (s Store) ChangeSMFs(ctx context.Context, change func(*uectx.SMFs) bool) (*uectx.SMFs, error) {
	for range maxSMFsAttempts {
		before, err := s.smfs.Load(ctx, smfsID)
		after := new(uectx.SMFs)
		if err == nil {
			after.States, after.Walks = slices.Clone(before.States), slices.Clone(before.Walks)
		} else if !errors.Is(err, recordstore.ErrNotFound) {
			return nil, err
		}
		if change == nil || !change(after) {
			return after, nil
		}
		err = redisconn.EvenIfFull(ctx, func(ctx context.Context) error { return s.smfs.Commit(ctx, before, after) })
		if !errors.Is(err, recordstore.ErrConflict) {
			return after, err
		}
	}
	return nil, fmt.Errorf("the state of the SMFs: %w %d times in a row", recordstore.ErrConflict, maxSMFsAttempts)
}

func smfsFields(c *coder, s *uectx.SMFs) {
	list(c, 1, &s.States, smfStateFields)
	list(c, 2, &s.Walks, walkFields)
}

func smfStateFields(c *coder, s *uectx.SMFState) {
	text(c, 1, &s.Origin)
	text(c, 2, &s.Via)
	number(c, 3, &s.Incarnation)
	number(c, 4, &s.Restarted)
	boolean(c, 5, &s.Counts)
	boolean(c, 6, &s.Unused)
	number(c, 7, &s.Doubt)
	text(c, 8, &s.InstanceIDs)
	instant(c, 9, &s.RecoveryTime)
	instant(c, 10, &s.Checked)
	instant(c, 11, &s.Announced)
	boolean(c, 12, &s.Suspected)
	number(c, 13, &s.OldestLost)
}

func walkFields(c *coder, w *uectx.Walk) {
	number(c, 1, &w.Kind)
	text(c, 2, &w.Target)
	number(c, 3, &w.Holder)
	instant(c, 4, &w.HeldUntil)
	text(c, 5, &w.Cursor)
	number(c, 6, &w.Ended)
	number(c, 7, &w.Attempts)
	number(c, 8, &w.OldestLost)
}
