package database

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
)

// List is a short list in one text column, stored as JSON.
type List[T any] []T

// GormDataType tells GORM that a List is a column and not a relation.
func (List[T]) GormDataType() string { return "text" }

// Value implements driver.Valuer.
func (l List[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(append([]T{}, l...))
	return string(text), err
}

// Scan implements sql.Scanner.
func (l *List[T]) Scan(column any) error {
	text, ok := column.(string)
	if !ok {
		return fmt.Errorf("a list column holds %T and not text", column)
	}
	if text == "[]" { // Most are, and this spares them the decoder.
		*l = List[T]{}
		return nil
	}
	*l = nil // Decoding must not write into a slice that an earlier row still holds.
	return json.Unmarshal([]byte(text), (*[]T)(l))
}
