package redisconn

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"
)

// ErrFull is an [ErrUnavailable] whose cause is that a master has reached its
// maxmemory. That attempt wrote nothing.
var ErrFull = errors.New("Redis is full") //nolint:staticcheck // a name

type evenIfFull struct{}

// EvenIfFull calls write, and if that ends in [ErrFull] calls it again, with a
// context in which scripts may go past maxmemory. It is for writes that lead to
// less memory in use, or that can add only a bounded amount.
func EvenIfFull(ctx context.Context, write func(context.Context) error) error {
	err := write(ctx)
	if errors.Is(err, ErrFull) {
		return write(context.WithValue(ctx, evenIfFull{}, true))
	}
	return err
}

// EvenIfFull returns a call of a script that may always go past maxmemory.
func (r Request) EvenIfFull() Request {
	r.evenIfFull = true
	return r
}

// pastMaxMemory returns a call that a full server runs. Redis refuses only the
// first write of a script, and never a DEL; so one of a key that is not there goes first.
func (c *Conn) pastMaxMemory(r Request) Request {
	keys := r.script.keys.(int)
	args := []any{"eval", "redis.call('DEL', table.remove(KEYS)) " + r.script.source, keys + 1}
	args = append(append(args, r.args[3:3+keys]...), c.Key(r.shard, barrierKey))
	r.args, r.script = append(args, r.args[3+keys:]...), nil
	return r
}

func isFull(err error) bool {
	// Before 7.0, Redis wraps the error of a script's command in one of its own.
	return refused(err) && strings.Contains(err.Error(), "OOM command not allowed")
}

// Memory is what a server uses of its maxmemory, in bytes. A Max of zero is no limit.
type Memory struct{ Used, Max uint64 }

// Ratio is 1 or a little more when the server is full, and 0 without a limit.
func (m Memory) Ratio() float64 {
	if m.Max == 0 {
		return 0
	}
	return float64(m.Used) / float64(m.Max)
}

func memoryOf(info *redis.InfoCmd) Memory {
	bytes := func(item string) uint64 {
		n, _ := strconv.ParseUint(info.Item("Memory", item), 10, 64)
		return n
	}
	used := bytes("used_memory")
	return Memory{Used: used - min(used, bytes("mem_not_counted_for_evict")), Max: bytes("maxmemory")}
}

// Memory returns that of the fullest master.
func (c *Conn) Memory(ctx context.Context) (fullest Memory, err error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	for _, m := range c.routes.Load().masters() {
		info := m.client.InfoMap(ctx, "memory")
		if err := info.Err(); err != nil {
			return Memory{}, unavailable(err, c.passwords()...)
		}
		if memory := memoryOf(info); memory.Ratio() >= fullest.Ratio() {
			fullest = memory
		}
	}
	return fullest, nil
}
