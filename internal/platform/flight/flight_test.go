package flight

import (
	"sync"
	"testing"
)

func TestCallersShareACallUntilItHasFinished(t *testing.T) {
	var (
		mu      sync.Mutex
		single  Single[int]
		results = make(chan int)
		stored  int
	)
	do := func() *Call[int] {
		mu.Lock()
		defer mu.Unlock()
		return single.Do(&mu, func() (int, error) { return <-results, nil }, func(n int, _ error) { stored = n })
	}
	for want := 1; want <= 2; want++ {
		first, second := do(), do()
		results <- want
		<-second.Done
		if first != second || first.Value != want || stored != want || single.Running() != nil {
			t.Fatalf("calls %+v and %+v, stored %d; want one finished call with %d", first, second, stored, want)
		}
	}
}
