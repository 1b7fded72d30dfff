package transfer

import (
	"regexp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// aspect is a way in which a file can restrict an account.
type aspect int

const (
	access aspect = iota + 1
	secondFactor
	verification
	passwordChange
)

// trigger says which values of a column would restrict an account.
type trigger int

const (
	whenSet      trigger = iota // such as frozen, or ban_reason
	whenUnset                   // such as approved, or activated_at
	unlessActive                // such as account_status
	whenFalse                   // enabled in metadata, which most users may lack
	whenWord                    // such as customer_status or account_type, which may be about something else
	whenShutting                // state, which may be part of a postal address: whenWord, or a flag
)

// suspicion is what the name of a column suggests. The zero value is nothing.
type suspicion struct {
	about aspect
	when  trigger
	// negated is true for a name such as not_banned, whose meaning is too easy to get backwards to trust any value.
	negated bool
}

// These match names as simplify leaves them, except for those that match words.
const filler = `(is|has|was|user|account|acct|member|membership|login|logon|signin|access|admin|by|at|on|date|time|flag|can|may|to|for|profile|current|yn)*`

var (
	factorName  = regexp.MustCompile(`(mfa|otp)(enabled|secret|key|seed|required|active)|mfa$|(2|two)fa|2sv$|googleauth(secret|key|code)|authyid|(two|2|second|multi)(factor|step)|totp|authenticator|yubi|webauthn|securitykey|(backup|recovery|scratch)code`)
	factorLeaf  = regexp.MustCompile(`^` + filler + `(uses?)?(mfa|otp|tfa)|^(auth)?factors?$`)
	factorWord  = regexp.MustCompile(`\b(h?otp|mfa|tfa|2sv|u2f|fido2?|authy|duo)\b|^factors\b`)
	changeName  = regexp.MustCompile(`(must|force|requir|need|should).*(pass|pwd)|(pass|pwd).*(requir|needed|expired|temporary)|temp(orary)?(pass|pwd)|change(pass|pwd).*(next|first)|requirereset|requiredactions|credentials(non)?expired`)
	verifyName  = regexp.MustCompile(`verif|confirm|validated|mailvalid|validemail|mailactiv|activation(key|code|token|hash|digest)|^(user)?activation$`)
	pendingName = regexp.MustCompile(`token|code|key|hash|digest|activation$|pending|need|requir|await`)
	shutName    = regexp.MustCompile(`disabled|deactiv|inactiv|suspen[ds]|banned|banish|blocked|(block|black|deny)list|locked|lock(out|until)|frozen|freeze|archived|delet|removed|revoked|` +
		`terminat|expir|valid(until|to|thr)|closed|cancell?ed|rejected|denied|barred|quarantin|discarded|trashed|retired|erased|purged|anonymi[sz]ed|spam|fraud|compromised|restricted|` +
		`deprovision|offboard|dormant|paused|onhold|nologin|(deny|prevent|prohibit|forbid|block)(login|logon|signin|access|cred)|del(flag|yn)|gesperrt|deaktiv|inaktiv|bloque|bloqué|d[eé]sactiv|banni|bloccat|заблок`)
	// graveName is suspicious whatever else the name contains.
	graveName  = regexp.MustCompile(`banned|suspended|frozen|deactivated|blacklisted`)
	shutOnly   = regexp.MustCompile(`^` + filler + `(ban|block|lock|disable|archive|pending|pendingapproval|awaitingapproval|needsapproval|hold|staged)` + filler + `$`)
	shutWord   = regexp.MustCompile(`\b((user)?(bans?|locks?)|blocks|userblock|lockouts)\b`)
	admitName  = regexp.MustCompile(`^` + filler + `(active|activated|enabled?|approved|allowed|allow|permitted|authori[sz]ed|valid|can(login|logon|signin)|hasaccess|aktiv|actif|activo|ativo|attivo)` + filler + `$`)
	statusName = regexp.MustCompile(`^` + filler + `(approval|moderation|registration|activation|lifecycle)?(status|state|standing|lifecycle|estado|statut)(id|code)?$`)
	kindName   = regexp.MustCompile(`(status|state|standing|type)$`)
	waitWord   = regexp.MustCompile(`^(pending|awaiting|unapproved|not(active|approved))`)
	negation   = regexp.MustCompile(`(not|non|never|no|un)(yet|been)?(verif|confirm|valid|activ|approv|enabl|allow|permit|authori|disabl|suspen|ban|block|lock|frozen|archiv|delet|expir|restrict|mfa|2fa|totp|otp)`)
	// elsewhere matches the things other than an account that can be active, locked or verified.
	elsewhere = regexp.MustCompile(`phone|mobile|sms|subscri|^trial|^plan|billing|invoice|payment|(credit|debit|gift)card|licen[cs]e|notif|newsletter|marketing|cookie|session|` +
		`version$|sentat$|emailchange|unconfirmedemail|passwordconfirm|confirmpassword|attempts`)
	shortLived = regexp.MustCompile(`token|code|link|reset|invit`)
	// wrapper matches the parts of a path that say nothing of what a value is.
	wrapper     = regexp.MustCompile(`(?i)(\.(\d+|value|bool|s|n))+$`)
	wordBorders = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])|[\W_]+`)
)

// shuttingValues are suspicious in a column of any name.
var shuttingValues = []string{"banned", "suspended", "deactivated", "blocked", "nologin"}

func suspect(path string) suspicion {
	path = wrapper.ReplaceAllString(path, "")
	whole, leaf := simplify(path), simplify(path[strings.LastIndex(path, ".")+1:])
	words := strings.ToLower(wordBorders.ReplaceAllString(path, "$1$3 $2$4"))
	s := suspectName(whole, leaf, words)
	if opposite, has := map[trigger]trigger{whenSet: whenUnset, whenUnset: whenSet}[s.when]; has && s.about != 0 && negation.MatchString(leaf) {
		s.when, s.negated = opposite, true
	}
	return s
}

func suspectName(whole, leaf, words string) suspicion {
	// The order of words tells suspended_for_payment from payment_suspended.
	subject, shut := whole, shutName.FindStringIndex(whole)
	if shut != nil {
		subject = whole[:shut[0]]
	}
	switch {
	case factorName.MatchString(whole) || factorLeaf.MatchString(leaf) || factorWord.MatchString(words):
		if strings.HasSuffix(leaf, "disabled") {
			return suspicion{about: secondFactor, when: whenUnset}
		}
		return suspicion{about: secondFactor, when: whenSet}
	case graveName.MatchString(whole):
		return suspicion{about: access, when: whenSet}
	case strings.HasSuffix(whole, "notifications"): // Wagtail has rejected_notifications.
	case elsewhere.MatchString(subject), whole == "lockoutenabled": // ASP.NET's says only that the user could be locked.
	case changeName.MatchString(whole):
		return suspicion{about: passwordChange, when: whenSet}
	case verifyName.MatchString(subject) && shut != nil && whole[shut[0]:shut[1]] == "expir": // That of a link.
	case verifyName.MatchString(subject) && shut == nil:
		if pendingName.MatchString(leaf) {
			return suspicion{about: verification, when: whenSet}
		}
		return suspicion{about: verification, when: whenUnset}
	case shortLived.MatchString(subject) && !statusName.MatchString(leaf):
	case whole == "state", leaf == "state" && strings.Contains(whole, "address"), whole == "profilestate":
		return suspicion{about: access, when: whenShutting}
	case shut != nil || shutOnly.MatchString(leaf) || shutWord.MatchString(words):
		return suspicion{about: access, when: whenSet}
	case admitName.MatchString(negation.ReplaceAllString(leaf, "$3")):
		return suspicion{about: access, when: whenUnset}
	case statusName.MatchString(leaf):
		return suspicion{about: access, when: unlessActive}
	case kindName.MatchString(leaf):
		return suspicion{about: access, when: whenWord}
	}
	return suspicion{}
}

var (
	nothingWords = []string{"", "[]", "{}", "none", "never", "nil"}
	goodWords    = []string{"active", "enabled", "approved", "verified", "confirmed", "normal", "ok"}
)

// restricts reports whether a value would keep somebody out, if the column means what it seems to.
func (s suspicion) restricts(text string) bool {
	word := strings.ToLower(text)
	truth, notBool := rowfile.Bool(text)
	if s.negated {
		return true
	}
	switch s.when {
	case whenSet:
		return (truth || notBool != nil) && !slices.Contains(nothingWords, word) && !isNoDate(text) && (s.about != secondFactor || word != "disabled")
	case whenUnset:
		_, notDate := new(rowfile.Dates).Read(text, 0)
		return !truth && !slices.Contains(goodWords, word) && (notDate != nil || isNoDate(text))
	case unlessActive:
		return word != "" && !slices.Contains(goodWords, word)
	case whenFalse:
		return notBool == nil && !truth
	}
	simple := simplify(text)
	return statuses[simple] != (standing{}) || shutName.MatchString(simple) || shutOnly.MatchString(simple) || waitWord.MatchString(simple) ||
		s.when == whenShutting && slices.Contains([]string{"0", "1", "true", "false"}, word)
}
