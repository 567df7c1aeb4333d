package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

const (
	routerCount = 3
	nodeCount   = 3
	loopback    = "127.0.0.1"
	storageKey  = "a key of the run's own"
)

// object is a part of a configuration.
type object = map[string]any

func (w *world) startRouters(ctx context.Context) error {
	var sbiURLs []string
	for i := range routerCount {
		r := w.newProgram("router", i, "serve", "--router-only")
		if err := freeAddresses(&r.grpc, &r.sbi, &r.metrics); err != nil {
			return err
		}
		w.routers, sbiURLs = append(w.routers, r), append(sbiURLs, "http://"+r.sbi)
		err := w.launch(ctx, r, object{
			"grpc":    object{"listen": r.grpc},
			"sbi":     object{"listen": r.sbi, "timeout": w.timeout.String()},
			"metrics": object{"listen": r.metrics},
		})
		if err != nil {
			return err
		}
	}
	for _, server := range w.core.All {
		if err := server.SetRouters(sbiURLs...); err != nil {
			return err
		}
	}
	return nil
}

// startNodes gives each node the routers in another order.
func (w *world) startNodes(ctx context.Context) error {
	for i := range nodeCount {
		n := w.newProgram("node", i, "node")
		n.n2, w.nodes = filepath.Join(w.sockets, n.name), append(w.nodes, n)
		if err := freeAddresses(&n.metrics); err != nil {
			return err
		}
		addresses := make([]string, routerCount)
		for j := range addresses {
			l := &link{network: "tcp", server: w.routers[(i+j)%routerCount].grpc, filters: func() (_, _ func([]byte)) { return w.newTap(n) }}
			if err := freeAddresses(&addresses[j]); err != nil {
				return err
			}
			if err := l.listen(ctx, addresses[j]); err != nil {
				return err
			}
			n.toRouters = append(n.toRouters, l)
		}
		n.args = append(n.args, "--addr", strings.Join(addresses, ","))
		err := w.launch(ctx, n, object{
			"node": object{"name": n.name, "metrics_listen": n.metrics},
			"sbi":  object{"timeout": w.timeout.String()},
			"ngap": object{"listen": []string{"unix://" + n.n2}, "tacs": []int{tac}, "slices": []int{sst}, "storage_key": storageKey},
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *world) newProgram(role string, number int, args ...string) *program {
	name := fmt.Sprintf("%s-%d", role, number+1)
	p := &program{name: name, binary: w.binary, args: args, ledger: w.ledger, log: filepath.Join(w.dir, fmt.Sprintf("%s-%s.log", w.setup, name))}
	w.programs = append(w.programs, p)
	return p
}

// launch completes the configuration of the newest program, and starts it.
func (w *world) launch(ctx context.Context, p *program, config object) error {
	redis, err := w.linkToRedis(ctx, p, fmt.Sprintf("127.0.0.%d", 1+len(w.programs)))
	if err != nil {
		return err
	}
	config["redis"], config["plmn"], config["nrf"] = redis, object{"mcc": plmn.MCC, "mnc": plmn.MNC}, object{"url": w.core.NRF.URL()}
	config["log"] = object{"format": "json", "level": "debug"} // at which no incident is left out
	text, err := json.MarshalIndent(config, "", "  ")
	if err != nil {
		return err
	}
	path := strings.TrimSuffix(p.log, "log") + "json"
	if err := os.WriteFile(path, text, 0o600); err != nil {
		return err
	}
	p.args = append(p.args, "--config", path)
	return p.start(ctx)
}

// linkToRedis gives a program a way of its own to each server, at the server's port on another
// loopback host of the same length. It returns the configuration's section that leads there.
func (w *world) linkToRedis(ctx context.Context, p *program, host string) (redis object, err error) {
	// A Sentinel or a Cluster names a server in a string of its own, or among words. A URL in a record is neither.
	redirect := func(reply []byte) {
		for _, before := range []string{"\n", " "} {
			if announced := []byte(before + loopback); bytes.Contains(reply, announced) {
				copy(reply, bytes.ReplaceAll(reply, announced, []byte(before+host)))
			}
		}
	}
	for _, server := range w.redis.Addrs() {
		l := &link{network: "tcp", server: server, partition: &p.partition, filters: func() (_, _ func([]byte)) { return nil, redirect }}
		if err := l.listen(ctx, strings.Replace(server, loopback, host, 1)); err != nil {
			return nil, err
		}
	}
	section, err := w.redis.DurableSection(w.timeout, redisconn.Durability{Replicas: 1})
	if err == nil {
		err = json.Unmarshal(bytes.ReplaceAll(section, []byte(loopback), []byte(host)), &redis)
	}
	return redis, err
}

func freeAddresses(addresses ...*string) (err error) {
	for _, address := range addresses {
		if *address, err = process.FreeAddr(); err != nil {
			break
		}
	}
	return err
}
