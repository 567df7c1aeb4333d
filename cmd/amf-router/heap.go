package main

import (
	"os"
	"runtime"
)

// ballastSize raises the heap at which the garbage collector runs by twice as much.
const ballastSize = 20 << 20

// spaceOutCollections holds a block of memory until the function that it returns
// is called. A replica keeps its state in Redis, so it has only a few megabytes
// alive, and the collector would run many times a second. Unlike a higher GOGC,
// this costs a large heap nothing more than a small one. The block is never
// touched, so it is not resident. An operator's GOGC takes its place.
func spaceOutCollections() (undo func()) {
	var ballast []byte
	if os.Getenv("GOGC") == "" {
		ballast = make([]byte, ballastSize)
	}
	return func() { runtime.KeepAlive(ballast) }
}
