package lab

import (
	"context"
	"sync"
)

// worksite counts the labs of this process that are being built or removed. That takes all the
// processors, so a lab that is ready waits for it to end before it starts its clock. Runs that
// begin together then also end together, and the next ones are built while none is measured.
type worksite struct {
	mutex sync.Mutex
	busy  int
	quiet chan struct{} // closed when busy falls to 0
}

// enter returns the function that leaves again, which may be called more than once.
func (w *worksite) enter() (leave func()) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.busy++; w.busy == 1 {
		w.quiet = make(chan struct{})
	}
	return sync.OnceFunc(func() {
		w.mutex.Lock()
		defer w.mutex.Unlock()
		if w.busy--; w.busy == 0 {
			close(w.quiet)
		}
	})
}

// await is for those who have entered and left.
func (w *worksite) await(ctx context.Context) {
	w.mutex.Lock()
	quiet := w.quiet
	w.mutex.Unlock()
	select {
	case <-quiet:
	case <-ctx.Done():
	}
}
