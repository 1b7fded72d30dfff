package wiring

import (
	"cmp"
	"context"
	"slices"
)

// Hooks holds composers' hooks on a T, in order. They are added while the application is built.
type Hooks[T any] []hook[T]

type hook[T any] struct {
	order int
	run   func(context.Context, T) error
}

// Add puts run after every hook whose order is not higher.
func (l *Hooks[T]) Add(order int, run func(context.Context, T) error) {
	*l = append(*l, hook[T]{order, run})
	slices.SortStableFunc(*l, func(a, b hook[T]) int { return cmp.Compare(a.order, b.order) })
}

// Run calls the hooks until one fails.
func (l Hooks[T]) Run(ctx context.Context, value T) error {
	for _, e := range l {
		if err := e.run(ctx, value); err != nil {
			return err
		}
	}
	return nil
}
