package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
)

// processes are those of a run, with their files.
type processes struct {
	logs    []string
	closers []func()
}

func (p *processes) onClose(f func()) { p.closers = append(p.closers, f) }

func (p *processes) close() {
	for _, f := range slices.Backward(p.closers) {
		f()
	}
}

func freeAddrs(addresses ...*string) (err error) {
	for i := 0; i < len(addresses) && err == nil; i++ {
		*addresses[i], err = process.FreeAddr()
	}
	return err
}

func (p *processes) startRedis(ctx context.Context) (*redistest.Redis, error) {
	redis, err := redistest.Start(ctx, redistest.Config{})
	if err == nil {
		p.onClose(redis.Close)
	}
	return redis, err
}

// newPath returns that of a file in a folder of its own.
func (p *processes) newPath(name string) (string, error) {
	dir, err := os.MkdirTemp("", "amf-router-bench")
	if err == nil {
		p.onClose(func() { _ = os.RemoveAll(dir) })
	}
	return filepath.Join(dir, name), err
}

func (p *processes) writeFile(name, content string) (string, error) {
	path, err := p.newPath(name)
	if err != nil {
		return "", err
	}
	return path, os.WriteFile(path, []byte(content), 0o600)
}

// start runs a program, whose log goes to a file.
func (p *processes) start(ctx context.Context, ready func() bool, cmd *exec.Cmd) (*process.Process, error) {
	path, err := p.newPath(filepath.Base(cmd.Path))
	if err != nil {
		return nil, err
	}
	log, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	cmd.Stderr, p.logs = log, append(p.logs, path)
	child, err := process.Start(cmd)
	if err != nil {
		return nil, err
	}
	p.onClose(child.Kill)
	return child, child.Await(ctx, ready)
}

// withLogs adds the end of each log to the error of a run.
func (p *processes) withLogs(err error) error {
	const tail = 2000
	for _, path := range p.logs {
		if text, _ := os.ReadFile(path); err != nil && len(text) > 0 {
			err = fmt.Errorf("%w\n\nThe log of %s ends:\n%s", err, filepath.Base(path), bytes.TrimSpace(text[max(0, len(text)-tail):]))
		}
	}
	return err
}

// logged returns the size of all logs.
func (p *processes) logged() (octets int64) {
	for _, path := range p.logs {
		if info, err := os.Stat(path); err == nil {
			octets += info.Size()
		}
	}
	return octets
}

func isReady(metrics string) func() bool { return process.Answers("http://" + metrics + "/readyz") }
