package connection

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// Association is the caller's name for one association with a RAN node. It is never zero.
type Association uint64

// NGConnection is a UE-associated logical NG-connection. A UE has two during a handover.
type NGConnection struct {
	Association Association
	ngap.UEIDs
	HasRAN bool // false until the target of a handover has answered
}

// State is where a connection stands; see the package comment.
type State uint8

// The states.
const (
	Initial State = iota
	SettingUp
	Established
	Preparing
	Executing
	Releasing
	Ended
)

func (s State) String() string {
	return [...]string{"initial", "setting up", "established", "preparing a handover", "executing a handover", "releasing", "ended"}[s]
}

// timeLimits bound the states. A handover's two stay within the time for which
// the router holds transfers back.
var timeLimits = [Ended + 1]time.Duration{
	Initial: 2 * time.Minute, SettingUp: 15 * time.Second, Preparing: 10 * time.Second, Executing: 10 * time.Second, Releasing: 5 * time.Second,
}

// Connection is the state of one UE's N2 connection.
type Connection struct {
	state    State
	deadline time.Time
	serving  NGConnection
	location ngap.UserLocation
	cause    ngap.Cause // of the release

	context    ranContext
	userPlanes userPlanes
	handover   *handover
	// acceptPending says that the ACCEPT in the context setup may still be at the
	// RAN node, which secures the radio first. A NAS message that overtook it
	// would have the UE discard it as a replay.
	acceptPending bool
	// undelivered are NAS messages that wait for that, or for the end of a handover.
	undelivered [][]byte

	now      time.Time
	effects  []Effect
	onAnswer func(Answer)
}

// New returns the connection that an INITIAL UE MESSAGE opens. The caller gives
// that message's NAS-PDU to 5GMM.
func New(now time.Time, serving NGConnection, location ngap.UserLocation) *Connection {
	return &Connection{serving: serving, location: location, deadline: now.Add(timeLimits[Initial])}
}

// State returns the present state.
func (c *Connection) State() State { return c.state }

// Location returns where the UE was last known to be.
func (c *Connection) Location() ngap.UserLocation { return c.location }

// WakeAt returns when a [Tick] is due, or the zero time.
func (c *Connection) WakeAt() time.Time { return c.deadline }

// NGConnections returns the serving one and that of a handover's target. What
// the UE does not have is zero.
func (c *Connection) NGConnections() (serving, target NGConnection) {
	if c.handover != nil {
		target = c.handover.target
	}
	return c.serving, target
}

// Step takes an event, and returns what is to be done.
func (c *Connection) Step(now time.Time, event Event) []Effect {
	if c.state == Ended {
		return nil
	}
	c.now, c.effects = now, nil
	switch e := event.(type) {
	case Received:
		c.receive(e)
	case Accept:
		c.accept(e)
	case Downlink:
		c.downlink(e)
	case SessionsEnded:
		c.sessionsEnded(e)
	case Release:
		c.release(e.Cause)
	case Lost:
		c.lost(e)
	case Tick:
		c.tick()
	case Answer:
		then := c.onAnswer
		c.onAnswer = nil
		then(e)
	}
	return c.effects
}

var (
	contextTimeout  = define(ContextSetup, "context_setup_unanswered", "8.3.1", "See the gNB's log: it has not answered INITIAL CONTEXT SETUP REQUEST.")
	handoverTimeout = define(Handover, "handover_timed_out", "8.4.1", "See the logs of both gNBs.")
)

func (c *Connection) tick() {
	if c.deadline.IsZero() || c.now.Before(c.deadline) {
		return
	}
	switch limit := timeLimits[c.state]; c.state {
	case SettingUp:
		c.refuse(contextTimeout, "the gNB did not answer within %v", limit)
		c.release(ngap.CauseNASUnspecified)
	case Preparing:
		c.refuse(handoverTimeout, "the target did not answer within %v", limit)
		c.failPreparation(ngap.CauseHOFailureInTarget)
	case Executing:
		c.refuse(handoverTimeout, "the UE did not reach the target within %v", limit)
		c.release(ngap.CauseTNGRelocOverallExpiry)
	case Releasing:
		c.end()
	default:
		c.release(ngap.CauseNASUnspecified)
	}
}

func (c *Connection) enter(state State) {
	c.state, c.deadline = state, time.Time{}
	if limit := timeLimits[state]; limit > 0 {
		c.deadline = c.now.Add(limit)
	}
}

func (c *Connection) emit(effect Effect) { c.effects = append(c.effects, effect) }

// send gives the serving RAN node a message, unless that has been lost.
func (c *Connection) send(m ngap.Message) {
	if c.serving.Association != 0 {
		c.emit(Send{c.serving.Association, m})
	}
}

func (c *Connection) report(updates []Update) {
	if len(updates) > 0 {
		c.emit(Report{updates})
	}
}

func (c *Connection) ask(updates []Update, then func(Answer)) {
	if len(updates) == 0 {
		then(Answer{})
		return
	}
	c.onAnswer = then
	c.emit(Ask{updates})
}

func (c *Connection) moveTo(location ngap.UserLocation) {
	if !location.IsZero() {
		c.location = location
	}
}

// maxAllowed is the length of NGAP's longest allowed NSSAI.
const maxAllowed = 8

func (c *Connection) allow(slices []nas.SNSSAI) {
	if len(slices) > 0 {
		c.context.allowed = slices[:min(len(slices), maxAllowed)]
	}
}
