package events

import (
	"reflect"
	"time"

	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Event is a struct that describes what happened. Its JSON form leaves the process, so it must never contain a secret. Tag a field that holds personal
// data, such as a name or an email address, with personal:"true". The audit log then removes it when that user is deleted.
type Event interface {
	Topic() Topic
}

// Topic names an event and the thing that it happened to.
type Topic struct {
	Name string // such as "user.logged_in"
	// For an event about a user, ResourceType starts with "user" and ResourceID is the user's id.
	ResourceType string
	ResourceID   string
	// ActorID is the user who did it. Publish fills in the signed-in caller, if there is one.
	ActorID string
	// AccessKeyID is the access key that was used, if any. Publish fills in the signed-in caller's.
	AccessKeyID string
	// ImpersonatorID is the administrator who was impersonating ActorID, if any. Publish fills it in too.
	ImpersonatorID string
}

// AboutUser returns the topic of an event about a user.
func AboutUser(name, userID string) Topic {
	return Topic{Name: name, ResourceType: "user", ResourceID: userID}
}

// ByUser is AboutUser with the user as the actor, for what users do themselves before they are signed in.
func ByUser(name, userID string) Topic {
	topic := AboutUser(name, userID)
	topic.ActorID = userID
	return topic
}

// Envelope is an event together with the context that every event has.
type Envelope struct {
	Topic
	ID       string
	TenantID string
	Time     time.Time
	Caller   kit.Caller
	Event    Event
}

// Subscribe runs handle for each event of type E, inside the transaction that publishes it. Call it from a module's Setup. Subscribers
// run in the order in which they subscribed, and must not wait for anything but that transaction.
func Subscribe[E Event](bus *Bus, handle func(*database.Tx, E) error) {
	kind := reflect.TypeFor[E]()
	bus.noteSubscriber(kind, handle)
	bus.byType[kind] = append(bus.byType[kind], func(tx *database.Tx, event Event) error {
		return handle(tx, event.(E))
	})
}

// SubscribeAll is [Subscribe] for every event. It runs before the subscribers
// of the event's type, so it sees a cause before its effects.
func (m *Bus) SubscribeAll(handle func(*database.Tx, Envelope) error) {
	m.noteSubscriber(nil, handle)
	m.all = append(m.all, handle)
}

func (m *Bus) noteSubscriber(kind reflect.Type, handle any) {
	m.foreign[kind] = m.foreign[kind] || !wiring.IsStock(handle)
}

// foreignTypes holds the event types that have a subscriber which is not Latchkey's own. The nil key stands for every type.
type foreignTypes map[reflect.Type]bool

func (f foreignTypes) Foreign(kind reflect.Type) bool { return f[nil] || f[kind] }

// Publish hands event to its subscribers, and returns the first error.
func (m *Bus) Publish(tx *database.Tx, event Event) error {
	envelope := Envelope{
		Topic: event.Topic(), ID: kit.NewID(), TenantID: tx.TenantID(), Time: m.Now(),
		Caller: kit.CallerFrom(tx.Context()), Event: event,
	}
	if actor := envelope.Caller.Principal; actor != nil {
		envelope.ActorID, envelope.AccessKeyID, envelope.ImpersonatorID = actor.UserID, actor.AccessKeyID, actor.ImpersonatorID
	}
	for _, handle := range m.all {
		if err := handle(tx, envelope); err != nil {
			return err
		}
	}
	for _, handle := range m.byType[reflect.TypeOf(event)] {
		if err := handle(tx, event); err != nil {
			return err
		}
	}
	return nil
}
