/** How a variable was declared, as generated code tells the runtime. */
export interface Form {
	/** `$persist.raw`: the value is not proxied. */
	raw?: boolean;
	/** The app never assigns the variable, so other code may hold on to its object. */
	stable?: boolean;
	/**
	 * What the variable belongs to, unless that is a module: a component instance, an object, or the
	 * call of a function whose uses of it go through the runtime.
	 */
	owner?: 'component' | 'object' | 'call';
	/** For the inspector only: the file and the line of the call. */
	at?: string;
}
