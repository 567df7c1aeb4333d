package keyedqueue_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/keyedqueue"
)

func TestItemsOfAKeyRunInOrder(t *testing.T) {
	const keys, each = 300, 50 // more keys than goroutines are kept
	type item struct{ key, number int }
	got := make([][]int, keys)
	pool := keyedqueue.New(each, func(i item) { got[i.key] = append(got[i.key], i.number) })
	for number := range each {
		for key := range keys {
			if !pool.Submit(strconv.Itoa(key), item{key, number}) {
				t.Fatalf("item %d of key %d was refused", number, key)
			}
		}
	}
	pool.Close()
	for key, numbers := range got {
		if len(numbers) != each || !slices.IsSorted(numbers) {
			t.Errorf("key %d ran %v", key, numbers)
		}
	}
}

func TestAStuckKeyFillsOnlyItsOwnQueue(t *testing.T) {
	pool := keyedqueue.New(1, func(run func()) { run() })
	release, ran := make(chan struct{}), make(chan struct{})
	stuck := func() { <-release }
	for i, want := range []bool{true, true, false} {
		if got := pool.Submit("slow", stuck); got != want {
			t.Errorf("item %d: taken = %v, want %v", i, got, want)
		}
	}
	pool.Submit("other", func() { close(ran) })
	<-ran
	close(release)
	pool.Close()
	if pool.Submit("other", stuck) {
		t.Error("a closed pool took an item")
	}
}
