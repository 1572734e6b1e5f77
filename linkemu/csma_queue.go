package linkemu

import "slices"

// interfaceQueue holds the frames that wait for the channel: the urgent ones first, and each class
// in order of arrival.
type interfaceQueue[P any] struct {
	frames []Frame[P]
}

func (q *interfaceQueue[P]) push(f Frame[P]) {
	at := len(q.frames)
	for f.Urgent && at > 0 && !q.frames[at-1].Urgent {
		at--
	}
	q.frames = slices.Insert(q.frames, at, f)
}

func (q *interfaceQueue[P]) popFirst() Frame[P] {
	if len(q.frames) == 1 {
		return q.popLast() // which keeps the room for the next frame
	}
	f := q.frames[0]
	q.frames[0], q.frames = Frame[P]{}, q.frames[1:]
	return f
}

func (q *interfaceQueue[P]) popLast() Frame[P] {
	last := len(q.frames) - 1
	f := q.frames[last]
	q.frames[last], q.frames = Frame[P]{}, q.frames[:last]
	return f
}

// takeFor removes the frames for one neighbour, and returns them in order.
func (q *interfaceQueue[P]) takeFor(to int) []Frame[P] {
	var taken []Frame[P]
	for _, f := range q.frames {
		if f.To == to {
			taken = append(taken, f)
		}
	}
	q.frames = slices.DeleteFunc(q.frames, func(f Frame[P]) bool { return f.To == to })
	return taken
}
