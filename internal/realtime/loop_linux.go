package realtime

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"meshlab/internal/clock"
)

// Instant is a reading of the monotonic clock, which means the same in every process.
type Instant time.Duration

// In is the instant at which a time from now will have passed.
func In(d time.Duration) Instant {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // cannot fail for this clock
	return Instant(now.Nano()) + Instant(d)
}

// Time is the instant on Go's clock, which is far cheaper to read.
func (i Instant) Time() time.Time {
	const exact = 20 * time.Microsecond
	for slack := exact; ; slack += exact / 4 {
		before, now := In(0), time.Now()
		if after := In(0); time.Duration(after-before) <= slack { // else we were interrupted
			return now.Add(time.Duration(i - (before+after)/2))
		}
	}
}

// Loop serves files and timers on one goroutine.
//
// It waits in Go's own poller, on a timerfd where time.Sleep would be half a millisecond late, and
// makes only raw system calls. An ordinary system call wakes the runtime's monitor
// thread, which costs more than handling a frame.
type Loop struct {
	Clock clock.Queue
	// Flush, if set, runs after each round of work.
	Flush func()
	// Crowd, if set, is the frames and timers a second above which the loop works in steps.
	Crowd int

	end     time.Duration
	epoch   Instant
	zero    time.Time
	late    Lateness
	poller  *os.File
	epoll   int
	timer   int
	armed   time.Duration
	bell    int
	readers map[int32]func() bool
	ready   [8]unix.EpollEvent
	stopped bool
	pace    pace
}

// NewLoop makes a loop whose Clock never passes end.
func NewLoop(end time.Duration) (*Loop, error) {
	l := &Loop{end: end, readers: map[int32]func() bool{}}
	var noEpoll, noTimer, noBell error
	l.epoll, noEpoll = unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	l.timer, noTimer = unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_CLOEXEC|unix.TFD_NONBLOCK)
	l.bell, noBell = unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	err := errors.Join(noEpoll, noTimer, noBell, unix.SetNonblock(l.epoll, true),
		// Edge-triggered, the timer needs no reading.
		l.watch(l.timer, unix.EPOLLIN|unix.EPOLLET, func() bool { l.armed = -1; return false }),
		l.Watch(l.bell, l.hearBell))
	l.poller = os.NewFile(uintptr(l.epoll), "epoll")
	if err != nil {
		l.Close()
		return nil, fmt.Errorf("making an event loop: %w", err)
	}
	return l, nil
}

// Watch calls read when the file has something to read. It reports whether it may have left some.
func (l *Loop) Watch(fd int, read func() (more bool)) error { return l.watch(fd, unix.EPOLLIN, read) }

func (l *Loop) watch(fd int, events uint32, read func() bool) error {
	l.readers[int32(fd)] = read
	return unix.EpollCtl(l.epoll, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: events, Fd: int32(fd)})
}

// Run works until Stop. The epoch, which may lie ahead, is the Clock's time 0.
func (l *Loop) Run(epoch Instant) error {
	l.SetEpoch(epoch)
	l.stopped = false
	poller, err := l.poller.SyscallConn()
	if err != nil {
		return err
	}
	return poller.Read(func(uintptr) bool {
		for busy := true; busy && !l.stopped; {
			busy = l.round()
		}
		return l.stopped
	})
}

// SetEpoch moves a time 0 that has not come yet. Only the loop's own goroutine may call it.
func (l *Loop) SetEpoch(epoch Instant) {
	l.epoch, l.zero, l.armed, l.pace = epoch, epoch.Time(), -1, pace{}
}

// Stop makes Run return. Any goroutine may call it, before Close.
func (l *Loop) Stop() { _, _ = unix.Write(l.bell, binary.NativeEndian.AppendUint64(nil, 1)) }

func (l *Loop) hearBell() bool {
	_, _ = unix.Read(l.bell, make([]byte, 8))
	l.stopped = true
	return false
}

// Close frees the loop's own files.
func (l *Loop) Close() { _, _, _ = l.poller.Close(), unix.Close(l.timer), unix.Close(l.bell) }

// Now is the machine's time since the epoch. The Clock is never ahead of it.
func (l *Loop) Now() time.Duration { return time.Since(l.zero) }

// Over reports whether the Clock has reached the end.
func (l *Loop) Over() bool { return l.Clock.Now() >= l.end }

// Advance runs the timers that are due by a time.
func (l *Loop) Advance(to time.Duration) {
	to = min(to, l.end)
	for due, pending := l.Clock.Next(); pending && due <= to; due, pending = l.Clock.Next() {
		l.late.Add(l.Now() - due)
		l.pace.count++
		l.Clock.Step(due)
	}
	l.Clock.RunUntil(to)
}

// Arrive moves the Clock to the time at which the kernel stamped a frame. A loop that is behind
// thus meets frames and timers in the order in which they happened.
func (l *Loop) Arrive(stamp time.Time) {
	now := time.Now()
	elapsed := now.Sub(l.zero)
	waited := max(min(now.Sub(stamp), elapsed), 0)
	l.late.Add(waited)
	l.pace.count++
	l.Advance(elapsed - waited)
}

// round reads what is ready, runs what is due, and reports whether there is more to do at once.
func (l *Loop) round() (busy bool) {
	now := l.Now()
	n, _, errno := unix.RawSyscall6(unix.SYS_EPOLL_PWAIT,
		uintptr(l.epoll), uintptr(unsafe.Pointer(&l.ready)), uintptr(len(l.ready)), 0, 0, 0)
	if errno != 0 {
		return true // interrupted
	}
	for _, ready := range l.ready[:n] {
		busy = l.readers[ready.Fd]() || busy
	}
	if !busy {
		l.Advance(now)
	}
	if l.Flush != nil {
		l.Flush()
	}
	if !busy && l.Crowd > 0 && l.pace.above(l.Crowd, now) {
		l.gather()
		return true
	}
	return busy || !l.sleepUntilDue()
}

// gather lets work collect for a moment. Waking a process costs more than a frame does, so a
// crowded loop wakes once for several. The wait counts as lateness.
func (l *Loop) gather() {
	const shortest, longest = 700 * time.Microsecond, 2 * time.Millisecond
	l.arm(l.Now() + min(time.Duration(l.pace.perSecond)*shortest/time.Duration(l.Crowd), longest))
	timer := unix.PollFd{Fd: int32(l.timer), Events: unix.POLLIN}
	_, _, _ = unix.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&timer)), 1, 0, 0, 0, 0)
}

// pace is how much a loop had to do lately.
type pace struct {
	since     time.Duration
	count     int
	perSecond float64
}

func (p *pace) above(limit int, now time.Duration) bool {
	const window = 50 * time.Millisecond
	// A sudden crowd is known as soon as it has done a whole window's work.
	if span := max(now-p.since, time.Millisecond); span >= window || float64(p.count) > float64(limit)*window.Seconds() {
		*p = pace{since: now, perSecond: float64(p.count) / span.Seconds()}
	}
	return p.perSecond > float64(limit)
}

// sleepUntilDue sets the timer, unless something is due already.
func (l *Loop) sleepUntilDue() bool {
	due, pending := l.Clock.Next()
	switch {
	case !pending || due > l.end:
		return true
	case due <= l.Now():
		return false
	case due != l.armed:
		l.arm(due)
	}
	return true
}

func (l *Loop) arm(due time.Duration) {
	l.armed = due
	setting := unix.ItimerSpec{Value: unix.NsecToTimespec(int64(l.epoch) + int64(due))}
	_, _, _ = unix.RawSyscall6(unix.SYS_TIMERFD_SETTIME,
		uintptr(l.timer), unix.TFD_TIMER_ABSTIME, uintptr(unsafe.Pointer(&setting)), 0, 0, 0)
}
