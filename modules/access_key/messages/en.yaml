access_key.page.text: A key lets a program act for you, without your password or second factor.
access_key.page.title: Access keys

access_key.page.delete.done: The key has been deleted.
access_key.page.delete.title: Delete this key?
access_key.page.delete.text: Any program that uses it stops working at once.
access_key.page.delete.button: Delete key

access_key.page.list.only: Only {{.Permissions}}
access_key.page.list.only_sign_in: Only sign-in
access_key.page.list.last_used: Last used {{.When}}
access_key.page.list.never_used: Never used
access_key.page.list.expires: expires {{.When}}
access_key.page.list.no_expiry: does not expire
access_key.page.list.title: Your keys
access_key.page.list.empty: You have no keys. Make one below when a script or a service needs to act for you.

access_key.page.made.title: Copy your new key now
access_key.page.made.text: It is not shown again.

access_key.page.new.in_days:
  one: in {{.Count}} day
  other: in {{.Count}} days
access_key.page.new.name_example: Nightly report
access_key.page.new.expires: Expires
access_key.page.new.permissions: Limit it to these permissions
access_key.page.new.permissions_hint: Leave this empty for all of yours.
access_key.page.new.title: New key
access_key.page.new.button: Create key
access_key.page.new.no_choice: This must be one of the choices.

access_key.error.not_found: "There is no such access key."
access_key.error.too_many: "A user can have at most 100 access keys; delete one first."
access_key.error.expiry_past: "This must be in the future."
