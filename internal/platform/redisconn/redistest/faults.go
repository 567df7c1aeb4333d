package redistest

import (
	"context"
	"errors"
	"strings"
)

// CutReplicas keeps every replica from its master, until the function that it
// returns is called. The links then take about a second to come back.
func (r *Redis) CutReplicas(ctx context.Context) (relink func() error, err error) {
	var replicas []*Server
	setPassword := func(password string) (err error) {
		for _, replica := range replicas {
			err = errors.Join(err, replica.Do(ctx, "config", "set", "masterauth", password).Err())
		}
		return err
	}
	for _, server := range r.servers {
		if server.Info(ctx, "role") == "slave" {
			replicas = append(replicas, server)
		}
	}
	err = setPassword("wrong") // which keeps a link down
	for _, replica := range replicas {
		err = errors.Join(err, replica.Do(ctx, "client", "kill", "type", "master").Err())
	}
	return func() error { return setPassword(r.security.adminPassword) }, err
}

// SetMaxMemory limits every master. With a limit of 1 it is full whatever it
// holds, and with 0 there is none.
func (r *Redis) SetMaxMemory(ctx context.Context, bytes int) (err error) {
	for _, master := range r.Masters(ctx) {
		err = errors.Join(err, master.Do(ctx, "config", "set", "maxmemory", bytes).Err())
	}
	return err
}

// KeysWith returns the keys that hold some text.
func (r *Redis) KeysWith(ctx context.Context, text string) (found []string, err error) {
	keys, err := r.Keys(ctx)
	for _, key := range keys {
		if strings.Contains(key, text) {
			found = append(found, key)
		}
	}
	return found, err
}
