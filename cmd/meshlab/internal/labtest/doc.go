// Package labtest holds the tests that use the netns engine as a user does: through the command
// line, in real namespaces. They assert exact counts and least times, never a longest time, so that
// they hold on a busy machine.
package labtest
