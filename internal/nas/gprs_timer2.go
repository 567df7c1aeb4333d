package nas

import "time"

// GPRSTimer2 is the value octet of a GPRS timer 2 IE (9.11.2.4): a unit in three
// bits and a count in five.
type GPRSTimer2 uint8

var timer2Steps = [8]time.Duration{2 * time.Second, time.Minute, 6 * time.Minute, time.Minute, time.Minute, time.Minute, time.Minute, 0}

// NewGPRSTimer2 returns the shortest timer that lasts at least d, up to 186 minutes.
func NewGPRSTimer2(d time.Duration) GPRSTimer2 {
	const longestUnit = 2
	unit := 0
	for unit < longestUnit && d > maxTimerCount*timer2Steps[unit] {
		unit++
	}
	count := min(max(d+timer2Steps[unit]-1, 0)/timer2Steps[unit], maxTimerCount)
	return GPRSTimer2(unit)<<timerUnitShift | GPRSTimer2(count)
}

// Duration returns how long the timer runs; zero if it is deactivated.
func (t GPRSTimer2) Duration() time.Duration {
	return time.Duration(t&maxTimerCount) * timer2Steps[t>>timerUnitShift]
}
