package redisconn

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"
)

// Request is a command or a call of a script, on keys of one shard.
type Request struct {
	shard    Shard
	args     []any
	firstKey int8
	script   *Script

	unconfirmed, evenIfFull bool
}

// Command returns a command whose first argument after its name is a key of the shard.
func Command(shard Shard, args ...any) Request {
	return Request{shard: shard, args: args, firstKey: 1}
}

// KeyAt returns the request for a command whose first key is args[position].
func (r Request) KeyAt(position int8) Request {
	r.firstKey = position
	return r
}

// Unconfirmed returns the request exempt from the [Durability]. It suits what
// may be lost or stale, such as statistics, and is served while replicas are too few.
func (r Request) Unconfirmed() Request {
	r.unconfirmed = true
	return r
}

// Script is a Lua script. It is called by its hash, and sent when Redis lacks it.
type Script struct {
	source     string
	hash, keys any // as arguments, made once
}

// NewScript returns a script that takes that many keys, at least one.
func NewScript(keys int, source string) *Script {
	return &Script{source: source, hash: redis.NewScript(source).Hash(), keys: keys}
}

// Call returns a request that runs the script.
func (s *Script) Call(shard Shard, keysAndArgs ...any) Request {
	args := append(make([]any, 0, 3+len(keysAndArgs)), "evalsha", s.hash, s.keys)
	return Request{shard: shard, args: append(args, keysAndArgs...), firstKey: 3, script: s}
}

// withSource returns a call that needs no script cache, and fills it.
func (r Request) withSource() Request {
	if r.script != nil {
		r.args = slices.Concat([]any{"eval", r.script.source}, r.args[2:])
	}
	return r
}

func (r Request) command(ctx context.Context) *redis.Cmd {
	cmd := redis.NewCmd(ctx, r.args...)
	cmd.SetFirstKeyPos(r.firstKey)
	return cmd
}

// Reply is Redis's answer. Asked for a kind of value that it is not, it gives
// the zero value.
type Reply struct {
	value any
	// Repeated is set if the request may have run before the run that answered.
	Repeated bool
}

// Missing reports whether the answer is nil.
func (r Reply) Missing() bool { return r.value == nil }

// Text returns a string.
func (r Reply) Text() string {
	text, _ := r.value.(string)
	return text
}

// Int returns an integer.
func (r Reply) Int() int64 {
	n, _ := r.value.(int64)
	return n
}

// Len returns the length of an array.
func (r Reply) Len() int {
	members, _ := r.value.([]any)
	return len(members)
}

// At returns a member of an array, or a missing reply.
func (r Reply) At(i int) Reply {
	if members, _ := r.value.([]any); i >= 0 && i < len(members) {
		return Reply{value: members[i]}
	}
	return Reply{}
}

// Entry returns the ID of a stream entry, and the value of its first field.
func (r Reply) Entry() (id, value string) { return r.At(0).Text(), r.At(1).At(1).Text() }

// IsEntryID reports whether text has the form of a stream entry's ID.
func IsEntryID(text string) bool {
	milliseconds, sequence, _ := strings.Cut(text, "-")
	_, firstErr := strconv.ParseUint(milliseconds, 10, 63)
	_, secondErr := strconv.ParseUint(sequence, 10, 63)
	return firstErr == nil && secondErr == nil
}
