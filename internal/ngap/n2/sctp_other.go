//go:build !linux

package n2

import (
	"context"
	"syscall"
)

func listenSCTP(Addr) (Listener, error) { return nil, ErrNoSCTP }

func dialSCTP(context.Context, Addr) (Conn, error) { return nil, ErrNoSCTP }

func peerClosed(syscall.Conn) bool { return true }
