package recordstore

import (
	"context"
	"math/rand/v2"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	sweepBatch       = 1024
	maxSweepBatches  = 16
	sweepConcurrency = 128
)

// DueIndex is what a sweep needs of a store.
type DueIndex[ID ~string] interface {
	Due(ctx context.Context, now time.Time, limit int) ([]ID, error)
}

// Sweep calls handle for the records that are due, several at once. Replicas
// may sweep at the same time, so handle takes the work on by a commit, which
// succeeds for one of them.
func Sweep[ID ~string](ctx context.Context, index DueIndex[ID], now func() time.Time, handle func(context.Context, ID) error) error {
	for range maxSweepBatches {
		due, err := index.Due(ctx, now(), sweepBatch)
		if err != nil {
			return err
		}
		var sweeps errgroup.Group
		sweeps.SetLimit(sweepConcurrency)
		for _, id := range due {
			sweeps.Go(func() error {
				if err := ctx.Err(); err != nil {
					return err
				}
				return handle(ctx, id)
			})
		}
		if err := sweeps.Wait(); err != nil || len(due) < sweepBatch {
			return err
		}
	}
	return nil
}

// Every repeats work until the context ends, with a jitter that keeps replicas
// out of step. It reports only the first of a run of failures.
func Every(ctx context.Context, interval time.Duration, work func(context.Context) error, failed func(error)) {
	for failing := false; ; {
		err := work(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			failed(err)
		}
		failing = err != nil
		select {
		case <-ctx.Done():
			return
		case <-time.After(interval*3/4 + rand.N(interval/2)):
		}
	}
}
