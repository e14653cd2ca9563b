class Visitor {
	consents = $persist(false, 'consent', { writeInitial: false });
}

export const visitor = new Visitor();

/** Options for all that is stored only with consent. */
export const withConsent = { enabled: () => visitor.consents };
