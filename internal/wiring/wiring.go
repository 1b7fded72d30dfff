// Package wiring holds the types by which a module reaches one above it, or the
// runtime. They are no part of what composers are promised.
package wiring

import (
	"context"
	"time"
)

// TenantIDs lists every tenant. The tenant module provides it.
type TenantIDs func(context.Context) ([]string, error)

// ReadyCheck asks every module whether it can do its work, and returns the first objection.
type ReadyCheck func(context.Context) error

// Figures asks every module for its figures.
type Figures[Figure any] func(context.Context) []Figure

// SweptByJobs is true where the jobs module is there to have one replica sweep.
type SweptByJobs bool

// SweepEvery is how often expired rows are deleted.
const SweepEvery = 15 * time.Minute
