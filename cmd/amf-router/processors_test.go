package main

import "testing"

func TestProcessorsAreTakenAtOnceAndGivenBackSlowly(t *testing.T) {
	var load processorLoad
	for i, step := range []struct {
		cores  float64
		times  int
		spread bool
	}{
		{0.8, 20, false},
		{0.95, 1, true},
		{0.1, gatherAfter - 1, true},
		{0.8, 1, true},
		{0.1, gatherAfter - 1, true},
		{0.1, 1, false},
	} {
		for range step.times {
			if spread := load.observe(step.cores); spread != step.spread {
				t.Fatalf("step %d: at %v cores, spread is %v", i, step.cores, spread)
			}
		}
	}
}
