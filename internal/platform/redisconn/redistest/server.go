package redistest

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"

	"github.com/amf-router/amf-router/internal/platform/process"
)

const (
	program        = "redis-server"
	recentVariable = "AMF_ROUTER_RECENT_REDIS"
	loopback       = "127.0.0.1"

	configFile = "redis.conf"
	logFile    = "redis.log"
)

// Server is one process. It keeps its port and its files when it is killed.
type Server struct {
	program, dir, port string
	flags              []string
	admin              redis.Options

	process *process.Process
}

func (c Config) program() string {
	if c.Recent {
		return os.Getenv(recentVariable)
	}
	return program
}

// addServer starts a server that holds data.
func (r *Redis) addServer(ctx context.Context, directives ...string) (*Server, error) {
	directives = append(directives, `save ""`, "repl-diskless-sync-delay 0")
	if r.config.AOF {
		directives = append(directives, "appendonly yes", "appendfsync always")
	}
	server, err := r.launch(ctx, append(directives, r.security.dataDirectives()...))
	if err == nil {
		r.servers = append(r.servers, server)
	}
	return server, err
}

// launch tries a few ports, since another process may take a free one first.
func (r *Redis) launch(ctx context.Context, directives []string, flags ...string) (server *Server, err error) {
	for range 3 {
		server = &Server{program: r.config.program(), flags: flags}
		if server.port, err = freePort(); err != nil {
			return nil, err
		}
		if server.dir, err = os.MkdirTemp(r.dir, server.port); err != nil {
			return nil, err
		}
		server.admin = r.adminOptions(server.Addr())
		config := slices.Concat([]string{"bind " + loopback, "logfile " + logFile}, r.security.directives(server.port), directives)
		if err = os.WriteFile(filepath.Join(server.dir, configFile), []byte(strings.Join(config, "\n")+"\n"), 0o600); err != nil {
			return nil, err
		}
		if err = server.Start(ctx); err == nil {
			return server, nil
		}
	}
	return nil, err
}

// freePort returns a port that is free along with its Cluster bus port. Both
// lie below the ephemeral range, so no client takes them during a restart.
func freePort() (string, error) {
	const lowest, busOffset = 11000, 10000
	free := func(port int) bool {
		listener, err := net.Listen("tcp", net.JoinHostPort(loopback, strconv.Itoa(port)))
		return err == nil && listener.Close() == nil
	}
	for range 100 {
		if port := lowest + rand.N(busOffset); free(port) && free(port+busOffset) {
			return strconv.Itoa(port), nil
		}
	}
	return "", errors.New("no free loopback port")
}

// Addr returns host:port.
func (s *Server) Addr() string { return net.JoinHostPort(loopback, s.port) }

// Port returns the port alone.
func (s *Server) Port() string { return s.port }

// PID returns the ID of the process that was started last.
func (s *Server) PID() int { return s.process.PID() }

// Start runs a server that was killed, and waits until it has loaded its data.
func (s *Server) Start(ctx context.Context, flags ...string) error {
	cmd := exec.Command(s.program, slices.Concat([]string{filepath.Join(s.dir, configFile)}, s.flags, flags)...)
	var output strings.Builder
	cmd.Dir, cmd.Stderr = s.dir, &output
	child, err := process.Start(cmd)
	if err != nil {
		return err
	}
	s.process = child
	running, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		<-child.Exited()
		stop()
	}()

	err = await(running, "a server to start", func() bool {
		log, _ := os.ReadFile(filepath.Join(s.dir, logFile))
		return s.listening(string(log)) && s.Do(running, "ping").Err() == nil
	})
	if err != nil {
		s.Kill()
		log, _ := os.ReadFile(filepath.Join(s.dir, logFile))
		return fmt.Errorf("%w\n%s%s", err, output.String(), log)
	}
	return nil
}

// listening tells from the log that the port is this process's, so that
// nothing is sent to another that took it first.
func (s *Server) listening(log string) bool {
	for line := range strings.Lines(log) {
		if strings.HasPrefix(line, strconv.Itoa(s.PID())+":") &&
			(strings.Contains(strings.ToLower(line), "ready to accept") || strings.Contains(line, "+monitor")) {
			return true
		}
	}
	return false
}

// Kill ends the process at once, and waits for it.
func (s *Server) Kill() { s.process.Kill() }

// Do sends a command as the administrator, on a connection of its own.
func (s *Server) Do(ctx context.Context, args ...any) *redis.Cmd {
	select {
	case <-s.process.Exited():
		return redis.NewCmdResult(nil, errors.New("the server is not running"))
	default:
	}
	options := s.admin
	client := redis.NewClient(&options)
	defer client.Close()
	return client.Do(ctx, args...)
}

// Info returns a field of INFO, or "" if the server does not give it.
func (s *Server) Info(ctx context.Context, field string) string {
	info, _ := s.Do(ctx, "info").Text()
	_, rest, _ := strings.Cut(info, "\n"+field+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}
