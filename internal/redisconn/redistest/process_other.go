//go:build !linux

package redistest

import (
	"syscall"
	"time"
)

func dieWithParent() *syscall.SysProcAttr { return nil }

func processCPU() time.Duration { return 0 }
