package gmm_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// TestInvariantsHoldOverKills plays random histories in which a node is killed
// between any two effects, and old or damaged uplinks arrive.
func TestInvariantsHoldOverKills(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { playHistory(t, rand.New(rand.NewPCG(seed, 0))) })
	}
}

func playHistory(t *testing.T, random *rand.Rand) {
	p := connectedPhone(t)
	if random.IntN(2) == 0 {
		p.config.Ciphering, p.context, p.identity = []security.Ciphering{security.NEA0}, nil, suci
		p.register(nas.InitialRegistration)
	}
	// The phone verifies each downlink that has left, so it fails at a COUNT that is used twice.
	// An uplink that had no effect before its node was killed is not spent.
	var spent [][]byte
	key := p.newKey
	for range 200 {
		p.effects, p.sent, p.killAfter = nil, nil, max(0, random.IntN(30)-20)
		switch action := random.IntN(8); {
		case action == 0:
			p.register(nas.PeriodicRegistration)
		case action == 1 || p.killed || !p.ue.Serving():
			p.open(p.serviceRequest(nas.Service(random.IntN(3))))
		case action == 2:
			p.step(gmm.ConnectionLost{})
		case action == 3:
			p.send(p.serviceRequest(nas.ServiceData))
		case action < 6:
			p.send(transport)
		default:
			for range random.IntN(20) {
				p.downlink()
			}
			p.listen()
		}
		if refusals := all[gmm.Refusal](p.effects); refusals != nil || p.records[supi].Security.KAMF != key {
			t.Fatalf("the UE was refused or authenticated again: %+v", refusals)
		}
		if all[gmm.Store](p.effects) != nil || all[gmm.Forward](p.effects) != nil || all[gmm.Accept](p.effects) != nil {
			spent = append(spent, p.sent[:min(1, len(p.sent))]...)
		}
		if p.killAfter = 0; len(spent) > 0 {
			pdu := slices.Clone(spent[random.IntN(len(spent))])
			if random.IntN(2) == 0 {
				pdu[random.IntN(len(pdu))] ^= 1 << random.IntN(8)
			}
			requireNoChange(t, p.connection, pdu)
			requireNoChange(t, p.connect(), pdu)
		}
	}
}

// requireNoChange gives a connection uplinks that must not be verified.
func requireNoChange(t *testing.T, c *connection, pdus ...[]byte) {
	t.Helper()
	before, serving := maps.Clone(c.records), c.ue.Serving()
	c.effects = nil
	for _, pdu := range pdus {
		c.uplink(pdu)
	}
	for _, effect := range c.effects {
		switch effect.(type) {
		case gmm.Store, gmm.Delete, gmm.DeleteAtRouter, gmm.Purge, gmm.UpdateRouter, gmm.Forward, gmm.Accept:
			t.Fatalf("%x led to %T", pdus, effect)
		}
	}
	requireEqual(t, maps.Equal(c.records, before) && c.ue.Serving() == serving, true)
}

func fuzzSeeds(f *testing.F) {
	p := newPhone(f)
	p.capability[0] = 0x80 // no ciphering
	p.register(nas.InitialRegistration)
	p.requestService()
	p.send(p.deregistrationRequest(false))
	for i, pdu := range p.sent[1:] {
		first, _ := nas.Unprotect(p.sent[i])
		second, _ := nas.Unprotect(pdu)
		f.Add(first, second, uint8(i))
	}
}

// FuzzUnverified holds that whoever lacks the key changes nothing.
func FuzzUnverified(f *testing.F) {
	fuzzSeeds(f)
	f.Fuzz(func(t *testing.T, first, second []byte, _ uint8) {
		p := connectedPhone(t)
		requireNoChange(t, p.connection, first, second)
		c := p.connect()
		requireNoChange(t, c, first, second)
		if !c.released && c.ue.WakeAt().IsZero() {
			t.Fatal("the connection would stay for ever")
		}
	})
}

// FuzzVerified has a UE with the key say anything in place of its nth answer, and after it.
func FuzzVerified(f *testing.F) {
	fuzzSeeds(f)
	f.Fuzz(func(t *testing.T, first, second []byte, nth uint8) {
		p, answers := newPhone(t), uint8(0)
		if p.config.UnauthenticatedEmergency = true; nth&0x80 != 0 {
			p.usim = otherUSIM
		}
		p.edit = func(m nas.Message) nas.Message {
			if answers++; answers != nth%5 {
				return m
			}
			p.uplink(p.protect(security.HeaderType(1+nth>>3%4), first))
			return m
		}
		p.register(nas.RegistrationType(1 + nth>>5%4))
		p.uplink(p.protect(security.ProtectedCiphered, second))
		for range 10 {
			p.now = p.now.Add(time.Minute)
			p.step(gmm.Tick{})
		}
		if !p.released && !p.ue.Serving() {
			t.Fatal("the connection would stay for ever")
		}
		p.step(gmm.ConnectionLost{})
	})
}
