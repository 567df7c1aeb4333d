package main

import (
	"context"
	"errors"
	"net"
	"sync"
	"syscall"
)

// link relays the connections to a server, so that they can be cut, held up or read.
// What one end has written always reaches the other, if that is still there.
type link struct {
	network, server string
	// filters returns what sees, and may change, the data of a new connection. Optional.
	filters func() (toServer, toClient func([]byte))
	// partition holds the data up while it is locked. Optional.
	partition *sync.RWMutex

	servers sync.Map // the open connections, as halfCloser
}

type halfCloser interface {
	net.Conn
	CloseRead() error
	CloseWrite() error
}

// listen serves an address until ctx ends.
func (l *link) listen(ctx context.Context, address string) error {
	listener, err := net.Listen(l.network, address)
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go l.serve(client.(halfCloser))
		}
	}()
	return nil
}

func (l *link) serve(client halfCloser) {
	defer client.Close()
	conn, err := net.Dial(l.network, l.server)
	if err != nil {
		return
	}
	defer conn.Close()
	server := conn.(halfCloser)
	l.servers.Store(server, true)
	defer l.servers.Delete(server)
	var toServer, toClient func([]byte)
	if l.filters != nil {
		toServer, toClient = l.filters()
	}
	var requests sync.WaitGroup
	requests.Go(func() { l.copy(server, client, toServer) })
	l.copy(client, server, toClient)
	requests.Wait()
}

// copy reads on when a write fails, so that the sender first gets what is left for it.
func (l *link) copy(to, from halfCloser, filter func([]byte)) {
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		if l.partition != nil {
			l.partition.RLock()
			l.partition.RUnlock() //nolint:staticcheck // it only waits
		}
		switch {
		case errors.Is(err, syscall.ECONNRESET): // a packet socket says this before its last packets
			continue
		case err != nil:
			_ = to.CloseWrite() // it may be gone
			return
		case filter != nil:
			filter(buffer[:n])
		}
		_, _ = to.Write(buffer[:n])
	}
}

// cut ends the connections without a word of their protocol.
func (l *link) cut() {
	for server := range l.servers.Range {
		_, _ = server.(halfCloser).CloseRead(), server.(halfCloser).CloseWrite() // it may be gone
	}
}
