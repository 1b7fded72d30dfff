// Package hook keeps composers' hooks in order.
package hook

import (
	"cmp"
	"context"
	"slices"
)

// List holds hooks on a T. They are added while the application is built.
type List[T any] []entry[T]

type entry[T any] struct {
	order int
	run   func(context.Context, T) error
}

// Add puts run after every hook whose order is not higher.
func (l *List[T]) Add(order int, run func(context.Context, T) error) {
	*l = append(*l, entry[T]{order, run})
	slices.SortStableFunc(*l, func(a, b entry[T]) int { return cmp.Compare(a.order, b.order) })
}

// Run calls the hooks until one fails.
func (l List[T]) Run(ctx context.Context, value T) error {
	for _, e := range l {
		if err := e.run(ctx, value); err != nil {
			return err
		}
	}
	return nil
}
