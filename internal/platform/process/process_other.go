//go:build !linux

package process

import (
	"errors"
	"fmt"
	"syscall"
	"time"
)

var errNeedsLinux = fmt.Errorf("measuring a process needs Linux: %w", errors.ErrUnsupported)

func dieWithParent() *syscall.SysProcAttr { return nil }

// CPU needs Linux.
func CPU(int) (time.Duration, error) { return 0, errNeedsLinux }

// PeakRSS needs Linux.
func PeakRSS(int) (int64, error) { return 0, errNeedsLinux }

// RSS needs Linux.
func RSS(int) (int64, error) { return 0, errNeedsLinux }
