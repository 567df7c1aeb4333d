package nas

import "time"

// GPRSTimer3 is the value octet of a GPRS timer 3 IE (9.11.2.5): a unit in
// three bits and a count in five.
type GPRSTimer3 uint8

// MaxGPRSTimer3 is the longest time that [NewGPRSTimer3] can express.
const MaxGPRSTimer3 = maxTimerCount * 10 * time.Hour

const (
	timerUnitShift   = 5
	maxTimerCount    = 1<<timerUnitShift - 1
	timerDeactivated = 7
)

// timerSteps is indexed by unit. Unit 6 means 320 hours only in the extended
// periodic timers, and one hour elsewhere.
var timerSteps = [8]time.Duration{10 * time.Minute, time.Hour, 10 * time.Hour, 2 * time.Second, 30 * time.Second, time.Minute, time.Hour, 0}

// NewGPRSTimer3 returns the shortest timer that lasts at least d, up to
// [MaxGPRSTimer3]. Of equal timers it takes the one with the largest unit. It
// never uses unit 6, which UEs may read in two ways.
func NewGPRSTimer3(d time.Duration) GPRSTimer3 {
	if d <= 0 {
		return 0
	}
	d = min(d, MaxGPRSTimer3)
	var best GPRSTimer3
	for _, unit := range [...]GPRSTimer3{2, 1, 0, 5, 4, 3} { // from the largest step down
		count := (d + timerSteps[unit] - 1) / timerSteps[unit]
		if count > maxTimerCount {
			break
		}
		if t := unit<<timerUnitShift | GPRSTimer3(count); best == 0 || t.Duration() < best.Duration() {
			best = t
		}
	}
	return best
}

// Duration returns how long the timer runs; zero if it is deactivated.
func (t GPRSTimer3) Duration() time.Duration {
	return time.Duration(t&maxTimerCount) * timerSteps[t>>timerUnitShift]
}

// Deactivated reports whether the timer is switched off.
func (t GPRSTimer3) Deactivated() bool { return t>>timerUnitShift == timerDeactivated }

// String returns the duration, or "deactivated".
func (t GPRSTimer3) String() string {
	if t.Deactivated() {
		return "deactivated"
	}
	return t.Duration().String()
}
