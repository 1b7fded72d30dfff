package bind

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/go-playground/validator/v10"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/modules/kit"
)

var checker = validator.New()

// ErrRequired is the problem of a field that is missing or empty.
var ErrRequired = catalogue.Fault("is required", "problem.required")

// Invalid is kit.Invalid for a problem that is an error, and keeps its wording.
func Invalid(field string, err error) error {
	var problems kit.FieldErrors
	problems.Check(field, err)
	return problems.Err()
}

// validate applies a field's binding tag. Each field is judged alone, so rules
// that compare two fields belong in the handler.
func validate(value reflect.Value, f Field) error {
	rules := f.Tag.Get("binding")
	if rules == "" {
		return nil
	}
	failures, ok := errors.AsType[validator.ValidationErrors](checker.Var(value.Interface(), rules))
	if !ok {
		return nil
	}
	failure := failures[0]
	unit := map[reflect.Kind]string{reflect.String: " characters", reflect.Slice: " items"}[failure.Kind()]
	under, over := kit.ReasonTooShort, kit.ReasonTooLong
	if unit == "" && failure.Kind() != reflect.Map {
		under, over = kit.ReasonTooSmall, kit.ReasonTooLarge
	}
	switch failure.Tag() {
	case "required":
		return ErrRequired
	case "min", "gte":
		return kit.Because(under, fmt.Errorf("must be at least %s%s", failure.Param(), unit))
	case "max", "lte":
		return kit.Because(over, fmt.Errorf("must be at most %s%s", failure.Param(), unit))
	case "oneof":
		return errors.New("must be one of " + strings.ReplaceAll(failure.Param(), " ", ", "))
	}
	return fmt.Errorf("must satisfy the rule %q", failure.Tag())
}

// checkRules finds at start-up the misspelt rule that would panic in a request.
func checkRules(fields []Field, seen map[reflect.Type]bool) (err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("a binding tag is wrong: %v", problem)
		}
	}()
	for _, f := range fields {
		switch t := pointee(f.Type); {
		case !isObject(t):
			_ = validate(reflect.Zero(f.Type), f)
		case !seen[t]:
			seen[t] = true
			if err := checkRules(Fields(t, "json"), seen); err != nil {
				return err
			}
		}
	}
	return nil
}
